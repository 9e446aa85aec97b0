-- What properties are made of.

module Test.Prop.Types where

data Prop = Prop [Test]

-- Takes whether to be quiet and the name of the test, and gives the name back if the test fails.
data PropIO = PropIO (Bool -> String -> IO (Maybe String))

-- A result, the arguments as text, and the labels.
data Test = Test Result [String] [String]

-- `Undef` is a discarded test. The strings are the values that were found.
data Result = Undef | Ok | Falsified [String] | Ambigious [Bool] [String]

-- How a report names an error.
raised :: IOError -> String
raised problem = case problem of
  IOError text -> "error: " ++ text
  FailError _  -> "the property has no value"
  _            -> show problem
