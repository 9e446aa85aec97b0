-- Runs one property for `tadka test`, and reports on standard output. An exit code of 100 says that it holds.

module Test.Prop.Runner
  ( Check, Limits (..), Unshown (..), Structural (..), runChosen, checkProp, checkAction
  , tests, allTests, succeed, blame, giveUp
  ) where

import Data.List (group, intercalate, sort)
import System.Environment (getArgs)
import Test.Prop.Inputs
import Test.Prop.Outcome
import Test.Prop.Types

-- How many tests to make, how many may be discarded, and the seconds after which the process is stopped.
data Limits = Limits Int Int Int

-- A check says whether the property holds.
type Check = Limits -> IO Bool

-- The program's arguments are the position of a check and the limits.
runChosen :: [Check] -> IO ()
runChosen checks = do
  [position, wanted, mostDiscarded, seconds] <- fmap (map read) getArgs
  holds <- (checks !! position) (Limits wanted mostDiscarded seconds)
  IO (\_ -> prim_exitProcess (if holds then 100 else 101))

checkAction :: PropIO -> Check
checkAction property _ = do
  -- An action prints its own complaints, so an empty line stands for them.
  complaints <- soleOutcome "Test.Prop.Runner" $ case property of
    PropIO action -> fmap (maybe [] (const [""])) (action False "")
  report (filter (not . null) complaints)
  return (null complaints)

-- What is left to do. Inputs take turns with the further tests of earlier ones, since either may be endless.
data Work = Work [([String], Prop)] [([String], Prop)]

-- The first of the tests that come from one input, and the property that holds the others.
data Step = Exhausted | Tested Test Prop | Broken [String]

checkProp :: Levels ([String], Prop) -> Check
checkProp inputs (Limits wanted mostDiscarded _) = run 0 0 [] (Work (concat inputs) [])
  where
    run :: Int -> Int -> [String] -> Work -> IO Bool
    run passed discarded labels (Work fresh started)
      | passed >= wanted           = succeed (tests passed) labels
      | discarded >= mostDiscarded = giveUp passed discarded
      | otherwise = case (started, fresh) of
          ([], [])                 -> succeed (allTests passed) labels
          (next : more, [])        -> try next [] more
          ([], next : more)        -> try next more []
          (next : more, new : end) -> if even (passed + discarded) then try new end started else try next fresh more
      where
        try (arguments, property) fresh' started' = do
          step <- soleFirstTest property
          let rest later = Work fresh' (started' ++ [(arguments, later)])
          case step of
            Exhausted -> run passed discarded labels (Work fresh' started')
            Broken reasons -> blame arguments reasons
            Tested (Test result inner own) later -> case result of
              Ok                   -> run (passed + 1) discarded (own ++ labels) (rest later)
              Undef                -> run passed (discarded + 1) labels (rest later)
              Falsified evidence   -> blame (arguments ++ inner) evidence
              Ambigious _ evidence -> blame (arguments ++ inner) ("the property is ambiguous" : evidence)

-- What depends on no choice is evaluated only once, and `catch` drops the choices that lead to no other outcome.
soleFirstTest :: Prop -> IO Step
soleFirstTest property = do
  complaints <- soleOutcome "Test.Prop.Runner" (firstTest property >> return [])
  if null complaints then firstTest property `catch` ioError else return (Broken complaints)

firstTest :: Prop -> IO Step
firstTest (Prop [])                               = return Exhausted
firstTest (Prop (test@(Test result _ _) : later)) = result `seq` return (Tested test (Prop later))

tests, allTests :: Int -> String
tests count = show count ++ if count == 1 then " test" else " tests"
allTests count = tests count ++ if count == 1 then "" else ", all that there are"

report :: [String] -> IO ()
report = mapM_ putStrLn

succeed :: String -> [String] -> IO Bool
succeed summary labels = do
  report (summary : [show (length same) ++ " " ++ head same | same <- group (sort labels)])
  return True

blame :: [String] -> [String] -> IO Bool
blame arguments reasons = do
  report (["arguments: " ++ intercalate ", " arguments | not (null arguments)] ++ reasons)
  return False

giveUp :: Int -> Int -> IO Bool
giveUp passed discarded =
  blame [] ["gave up after " ++ tests passed ++ ": the condition was false " ++ show discarded ++ " times"]

-- A result of a type that has no instance of `Show`, and one of a type that has none of `Eq`.
data Unshown a = Unshown a
  deriving Eq

data Structural a = Structural a

instance Show (Unshown a) where
  show (Unshown x) = structure x

instance Eq (Structural a) where
  Structural x == Structural y = structure x == structure y

instance Show (Structural a) where
  show (Structural x) = structure x
