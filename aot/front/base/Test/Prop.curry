-- Properties, for `tadka test`. Each looks at all values of its operands.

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

valuesOf :: a -> [a]
valuesOf x = allValuesBFS (someSearchTree (id $## x))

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

(-=-), (<~>), (~>), (<~), (<~~>) :: (Eq a, Show a) => a -> a -> Prop
(-=-)  = relating $ \lefts rights -> case (lefts, rights) of
  ([left], [right]) -> left == right
  _                 -> False
(<~>)  = relating (\lefts rights -> covers rights lefts && covers lefts rights)
(~>)   = relating covers
(<~)   = relating (flip covers)
(<~~>) = relating (\lefts rights -> null (lefts \\ rights) && null (rights \\ lefts))

-- `tadka test` makes the test from the type of the operands.
(<=>) :: a -> a -> Prop
_ <=> _ = error "`<=>` must be all of a property, and must compare two named functions"

about :: Show a => ([a] -> Bool) -> a -> Prop
about holds x = verdict (holds values) [listed "found:" values]
  where values = valuesOf x

(#), (#<), (#>) :: (Eq a, Show a) => a -> Int -> Prop
x # count = about (\values -> length (take (count + 1) (nub values)) == count) x
x #< count = about (\values -> length (take count (nub values)) < count) x
x #> count = about (\values -> length (take (count + 1) (nub values)) > count) x

is, isAlways, isEventually :: Show a => a -> (a -> Bool) -> Prop
is x holds = about (\values -> isSingle values && all holds values) x
isAlways x holds = verdict (null others) [listed "found:" (take 1 others)]
  where others = filter (not . holds) (valuesOf x)
isEventually x holds = about (any holds) x

isSingle :: [a] -> Bool
isSingle values = length (take 2 values) == 1

uniquely, always, eventually :: Bool -> Prop
uniquely condition = condition `is` id
always condition = condition `isAlways` id
eventually condition = condition `isEventually` id

failing, successful, deterministic :: Show a => a -> Prop
failing       = about null
successful    = about (not . null)
deterministic = about isSingle

(==>) :: Bool -> Prop -> Prop
condition ==> property = if or (valuesOf condition) then property else Prop [Test Undef [] []]

testsOf :: Prop -> [Test]
testsOf (Prop tests) = tests

for :: Show a => a -> (a -> Prop) -> Prop
for x = forAll (valuesOf x)

forAll :: Show a => [a] -> (a -> Prop) -> Prop
forAll inputs property = Prop (diagonal [map (given input) (testsOf (property input)) | input <- inputs])
  where given input (Test result arguments labels) = Test result (show input : arguments) labels

label :: String -> Prop -> Prop
label name property = Prop [Test result arguments (name : labels) | Test result arguments labels <- testsOf property]

classify :: Bool -> String -> Prop -> Prop
classify condition name = if condition then label name else id

trivial :: Bool -> Prop -> Prop
trivial condition = classify condition "trivial"

collect :: Show a => a -> Prop -> Prop
collect x = label (show x)

collectAs :: Show a => String -> a -> Prop -> Prop
collectAs name x = label (name ++ ": " ++ show x)

-- The action gives the lines that explain a failure, or none.
examining :: IO [String] -> PropIO
examining action = PropIO $ \quiet name -> do
  complaints <- soleOutcome "Test.Prop.examining" action
  if null complaints then return Nothing else do
    if quiet then return () else mapM_ putStrLn complaints
    return (Just name)

returns :: (Eq a, Show a) => IO a -> a -> PropIO
returns action expected = sameReturns action (return expected)

sameReturns :: (Eq a, Show a) => IO a -> IO a -> PropIO
sameReturns first second = examining $ do
  left <- first
  right <- second
  return (if left == right then [] else [listed "left: " [left], listed "right:" [right]])

toError :: a -> PropIO
toError x = toIOError (return $! length (valuesOf x))

toIOError :: IO a -> PropIO
toIOError action = examining ((action >> return ["no error was raised"]) `catch` \_ -> return [])
