-- Runs one property for `tadka test`, and reports on standard output. An exit code of 100 says that it holds.

module Test.Prop.Runner (runChosen, checkProp, checkAction, agreeOn) where

import Data.List (group, intercalate, sort)
import System.Environment (getArgs)
import Test.Prop (valuesOf)
import Test.Prop.Inputs
import Test.Prop.Types

-- A check takes how many tests to make, and says whether the property holds.
type Check = Int -> IO Bool

-- The program's arguments are the position of a check and the number of tests.
runChosen :: [Check] -> IO ()
runChosen checks = do
  [position, wanted] <- fmap (map read) getArgs
  holds <- (checks !! position) wanted
  IO (\_ -> prim_exitProcess (if holds then 100 else 101))

checkAction :: PropIO -> Check
checkAction (PropIO action) _ = fmap (== Nothing) (action False "")

-- What is left to do. Inputs take turns with the further tests of earlier ones, since either may be endless.
data Work = Work [([String], Prop)] [([String], Prop)]

-- The first of the tests that come from one input, and the property that holds the others.
data Step = Exhausted | Tested Test Prop | Raised IOError

checkProp :: Levels ([String], Prop) -> Check
checkProp inputs wanted = run 0 0 [] (Work (concat inputs) [])
  where
    run :: Int -> Int -> [String] -> Work -> IO Bool
    run passed discarded labels (Work fresh started)
      | passed >= wanted   = succeed (tests passed) labels
      | discarded >= 10000 = refuse ["gave up after " ++ tests passed ++ ": the condition was false 10000 times"]
      | otherwise = case (started, fresh) of
          ([], [])                 -> succeed (tests passed ++ if passed == 1 then "" else ", all that there are") labels
          (next : more, [])        -> try next [] more
          ([], next : more)        -> try next more []
          (next : more, new : end) -> if even (passed + discarded) then try new end started else try next fresh more
      where
        try (arguments, property) fresh' started' = do
          step <- firstTest property `catch` (return . Raised)
          let rest later = Work fresh' (started' ++ [(arguments, later)])
              blame shown reasons = refuse (["arguments: " ++ intercalate ", " shown | not (null shown)] ++ reasons)
          case step of
            Exhausted -> run passed discarded labels (Work fresh' started')
            Raised problem -> blame arguments [raised problem]
            Tested (Test result inner own) later -> case result of
              Ok                   -> run (passed + 1) discarded (own ++ labels) (rest later)
              Undef                -> run passed (discarded + 1) labels (rest later)
              Falsified evidence   -> blame (arguments ++ inner) evidence
              Ambigious _ evidence -> blame (arguments ++ inner) evidence

firstTest :: Prop -> IO Step
firstTest (Prop [])                               = return Exhausted
firstTest (Prop (test@(Test result _ _) : later)) = result `seq` return (Tested test (Prop later))

tests :: Int -> String
tests count = show count ++ if count == 1 then " test" else " tests"

report :: [String] -> IO ()
report = mapM_ putStrLn

succeed :: String -> [String] -> IO Bool
succeed summary labels = do
  report (summary : [show (length same) ++ " " ++ head same | same <- group (sort labels)])
  return True

refuse :: [String] -> IO Bool
refuse reasons = report reasons >> return False

-- Whether both results or neither have a value with the given defined part.
agreeOn :: Partial a -> a -> a -> Prop
agreeOn (Partial text _ admits) left right = Prop [Test result [] []]
  where
    has x = or (valuesOf (admits x))
    result
      | has left == has right = Ok
      | otherwise = Falsified ["only the " ++ (if has left then "left" else "right") ++ " one has the result " ++ text]
