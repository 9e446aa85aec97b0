--- Properties, for `tadka test`. Each looks at all values of its operands.

module Test.Prop
  ( Prop, PropIO
  , (-=-), (<~>), (~>), (<~), (<~~>), (<=>), (#), (#<), (#>)
  , is, isAlways, isEventually, uniquely, always, eventually, failing, successful, deterministic
  , (==>), for, forAll, trivial, label, classify, collect, collectAs
  , returns, sameReturns, toError, toIOError, solutionOf, valuesOf
  ) where

import Control.Search.SearchTree (allValuesBFS, someSearchTree)
import Data.List (diagonal, nub, (\\))
import Test.Prop.Outcome
import Test.Prop.Types

infix 1 -=-, <~>, ~>, <~, <~~>, #, #<, #>, <=>, `is`, `isAlways`, `isEventually`, `trivial`, `returns`, `sameReturns`
infixr 0 ==>

--- All values of an expression, breadth first. Each is fully evaluated, and waits for its free variables.
valuesOf :: a -> [a]
valuesOf x = allValuesBFS (someSearchTree (id $## x))

--- Chooses any value that satisfies a predicate, by applying that to a free variable.
solutionOf :: Data a => (a -> Bool) -> a
solutionOf holds | holds x = x
  where x free

-- The evidence is looked at only if the test fails.
verdict :: Bool -> [String] -> Prop
verdict holds evidence = Prop [Test (if holds then Ok else Falsified evidence) [] []]

-- The first few of some values. The list may be endless.
listed :: Show a => String -> [a] -> String
listed role values = role ++ case map show (take 6 values) of
  []     -> " no value"
  [only] -> ' ' : only
  shown  -> ' ' : foldr1 (\one others -> one ++ " ? " ++ others) (take 5 shown ++ ["..." | length shown > 5])

relating :: Show a => ([a] -> [a] -> Bool) -> a -> a -> Prop
relating related left right = verdict (related lefts rights) [listed "left: " lefts, listed "right:" rights]
  where
    lefts  = valuesOf left
    rights = valuesOf right

-- Whether the first list has all that the second has.
covers :: Eq a => [a] -> [a] -> Bool
covers whole = all (`elem` whole)

--- Compare the values of two expressions. `-=-`: each has just one, and they are equal. `<~>`: they are equal as sets.
--- `~>`: the left has all that the right has. `<~`: the reverse. `<~~>`: they are equal as multisets.
(-=-), (<~>), (~>), (<~), (<~~>) :: (Eq a, Show a) => a -> a -> Prop
(-=-)  = relating $ \lefts rights -> case (lefts, rights) of
  ([left], [right]) -> left == right
  _                 -> False
(<~>)  = relating (\lefts rights -> covers rights lefts && covers lefts rights)
(~>)   = relating covers
(<~)   = relating (flip covers)
(<~~>) = relating (\lefts rights -> null (lefts \\ rights) && null (rights \\ lefts))

-- `tadka test` makes the test from the type of the operands.
--- Two named functions are equivalent, on partial inputs too. It must be all of a property, or it is an error.
(<=>) :: a -> a -> Prop
_ <=> _ = error "`<=>` must be all of a property, and must compare two named functions"

about :: Show a => ([a] -> Bool) -> a -> Prop
about holds x = verdict (holds values) [listed "found:" values]
  where values = valuesOf x

--- An expression has exactly, fewer than, or more than so many distinct values.
(#), (#<), (#>) :: (Eq a, Show a) => a -> Int -> Prop
x # count = about (\values -> length (take (count + 1) (nub values)) == count) x
x #< count = about (\values -> length (take count (nub values)) < count) x
x #> count = about (\values -> length (take (count + 1) (nub values)) > count) x

--- An expression has just one value, which passes a test; all its values pass; or at least one does pass.
is, isAlways, isEventually :: Show a => a -> (a -> Bool) -> Prop
is x holds = about (\values -> isSingle values && all holds values) x
isAlways x holds = verdict (null others) [listed "found:" (take 1 others)]
  where others = filter (not . holds) (valuesOf x)
isEventually x holds = about (any holds) x

isSingle :: [a] -> Bool
isSingle values = length (take 2 values) == 1

--- A condition has `True` as its only value; is never `False`; or is `True` at least once.
uniquely, always, eventually :: Bool -> Prop
uniquely condition = condition `is` id
always condition = condition `isAlways` id
eventually condition = condition `isEventually` id

--- An expression has no value; at least one; or exactly one.
failing, successful, deterministic :: Show a => a -> Prop
failing       = about null
successful    = about (not . null)
deterministic = about isSingle

--- Tests the property if some value of the condition is `True`, and else discards the test.
(==>) :: Bool -> Prop -> Prop
condition ==> property = if or (valuesOf condition) then property else Prop [Test Undef [] []]

testsOf :: Prop -> [Test]
testsOf (Prop tests) = tests

--- A property holds for each value of an expression.
for :: Show a => a -> (a -> Prop) -> Prop
for x = forAll (valuesOf x)

--- A property holds for each element of a list.
forAll :: Show a => [a] -> (a -> Prop) -> Prop
forAll inputs property = Prop (diagonal [map (given input) (testsOf (property input)) | input <- inputs])
  where given input (Test result arguments labels) = Test result (show input : arguments) labels

--- Gives the tests of a property a label, which the report counts.
label :: String -> Prop -> Prop
label name property = Prop [Test result arguments (name : labels) | Test result arguments labels <- testsOf property]

--- Gives the tests a label if the condition holds.
classify :: Bool -> String -> Prop -> Prop
classify condition name = if condition then label name else id

--- Gives the tests the label `trivial` if the condition holds.
trivial :: Bool -> Prop -> Prop
trivial condition = classify condition "trivial"

--- Labels the tests with a value, so the report shows how often each turned up.
collect :: Show a => a -> Prop -> Prop
collect x = label (show x)

--- `collect` with a name before the value.
collectAs :: Show a => String -> a -> Prop -> Prop
collectAs name x = label (name ++ ": " ++ show x)

-- The action gives the lines that explain a failure, or none.
examining :: IO [String] -> PropIO
examining action = PropIO $ \quiet name -> do
  complaints <- soleOutcome "Test.Prop.examining" action
  if null complaints then return Nothing else do
    if quiet then return () else mapM_ putStrLn complaints
    return (Just name)

--- An action gives this result.
returns :: (Eq a, Show a) => IO a -> a -> PropIO
returns action expected = sameReturns action (return expected)

--- Two actions, run in turn, give equal results.
sameReturns :: (Eq a, Show a) => IO a -> IO a -> PropIO
sameReturns first second = examining $ do
  left <- first
  right <- second
  return (if left == right then [] else [listed "left: " [left], listed "right:" [right]])

--- Computing the values of an expression raises an error. Having no value is not enough.
toError :: a -> PropIO
toError x = toIOError (return $! length (valuesOf x))

--- Running an action raises an error, or fails.
toIOError :: IO a -> PropIO
toIOError action = examining ((action >> return ["no error was raised"]) `catch` \_ -> return [])
