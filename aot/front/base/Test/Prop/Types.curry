--- What properties are made of.

module Test.Prop.Types where

--- A property, as the list of its tests, which may be endless.
data Prop = Prop [Test]

--- A property of actions. Its function takes whether to be quiet and the test's name, and gives that back if the test
--- fails.
data PropIO = PropIO (Bool -> String -> IO (Maybe String))

--- One test: its result, the arguments as text, and the labels.
data Test = Test Result [String] [String]

--- How a test ended. `Undef` is a discarded test. The strings are the values that were found.
data Result = Undef | Ok | Falsified [String] | Ambigious [Bool] [String]

--- How a report names an error.
raised :: IOError -> String
raised problem = case problem of
  IOError text -> "error: " ++ text
  FailError _  -> "the property has no value"
  _            -> show problem
