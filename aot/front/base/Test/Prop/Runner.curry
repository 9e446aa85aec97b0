--- Runs one property for `tadka test`, and reports in the journal. An exit code of 100 says that it holds.

module Test.Prop.Runner
  ( Check, Limits (..), Unshown (..), Structural (..), runChosen, checkProp, checkAction
  , checking, succeed, exhaust, blame, giveUp
  ) where

import Data.List (group, sort)
import System.Environment (getArgs)
import Test.Prop.Inputs
import Test.Prop.Journal
import Test.Prop.Outcome
import Test.Prop.Random
import Test.Prop.Sketches
import Test.Prop.Types

--- How many tests to make, how many may be discarded, and the seconds after which the process is stopped.
data Limits = Limits Int Int Int

--- What says whether a property holds of the small inputs, and its random tests if it has arguments.
data Check = Check (Limits -> IO Bool) (Maybe (Sampler Experiment))

--- Makes a check of the test on small inputs, the test on one random input, and perhaps a sampler of those.
checking :: (Limits -> IO Bool) -> (a -> Experiment) -> Maybe (Sampler a) -> Check
checking small experiment = Check small . fmap (\(Sampler form value) -> Sampler form (experiment . value))

--- Runs one of the checks. The program's arguments are the journal, what to do, the check's position, and some numbers.
runChosen :: [Check] -> IO ()
runChosen checks = do
  _ : phase : position : numbers <- getArgs
  holds <- case (phase, checks !! read position, map read numbers) of
    ("small", Check small _, [wanted, mostDiscarded, seconds])         -> small (Limits wanted mostDiscarded seconds)
    ("random", Check _ (Just sampler), [seed, wanted, number, passed]) -> search (Trials seed wanted) sampler number passed
    ("shrink", Check _ (Just sampler), [seed, wanted, number])         -> shrink (Trials seed wanted) sampler number >> return False
  IO (\_ -> prim_exitProcess (if holds then 100 else 101))

--- The check of a property of actions, which is one test.
checkAction :: PropIO -> Check
checkAction property = Check (const run) Nothing
  where
    run = do
      -- An action prints its own complaints, so an empty line stands for them.
      complaints <- soleOutcome "Test.Prop.Runner" $ case property of
        PropIO action -> fmap (maybe [] (const [""])) (action False "")
      if null complaints then record "tests" "1" >> return True else blame [] (filter (not . null) complaints)

-- What is left to do. Inputs take turns with the further tests of earlier ones, since either may be endless.
data Work = Work [([String], Prop)] [([String], Prop)]

-- The first of the tests that come from one input, and the property that holds the others.
data Step = Exhausted | Tested Test Prop | Broken [String]

--- The check of a property, given its cases for small inputs and perhaps random ones, each with its arguments' texts.
checkProp :: Levels ([String], Prop) -> Maybe (Sampler ([String], Prop)) -> Check
checkProp inputs sampler = checking (checkSmall inputs sampler) (\(texts, property) -> (texts, examine property)) sampler

-- A random input gets the first few of the tests that come from it.
examine :: Prop -> IO Verdict
examine = next (10 :: Int) Discarded
  where
    next count verdict property = if count == 0 then return verdict else do
      step <- soleFirstTest property
      case step of
        Exhausted                          -> return verdict
        Broken reasons                     -> return (Refuted [] reasons)
        Tested (Test result inner _) later -> case result of
          Ok                   -> next (count - 1) Holds later
          Undef                -> next (count - 1) verdict later
          Falsified evidence   -> return (Refuted inner evidence)
          Ambigious _ evidence -> return (Refuted inner ("the property is ambiguous" : evidence))

checkSmall :: Levels ([String], Prop) -> Maybe (Sampler a) -> Limits -> IO Bool
checkSmall inputs sampler (Limits wanted mostDiscarded _) = run 0 0 [] (Work (concat inputs) [])
  where
    run :: Int -> Int -> [String] -> Work -> IO Bool
    run passed discarded labels (Work fresh started)
      | passed >= wanted           = succeed sampler passed "" labels
      | discarded >= mostDiscarded = giveUp passed discarded
      | otherwise                  = case (started, fresh) of
          ([], [])                 -> exhaust sampler passed "" labels
          (next : more, [])        -> try next [] more
          ([], next : more)        -> try next more []
          (next : more, new : end) -> if even (passed + discarded) then try new end started else try next fresh more
      where
        refute arguments reasons = record "tests" (show passed) >> blame arguments reasons
        try (arguments, property) fresh' started' = do
          step <- soleFirstTest property
          let rest later = Work fresh' (started' ++ [(arguments, later)])
          case step of
            Exhausted                            -> run passed discarded labels (Work fresh' started')
            Broken reasons                       -> refute arguments reasons
            Tested (Test result inner own) later -> case result of
              Ok                   -> run (passed + 1) discarded (own ++ labels) (rest later)
              Undef                -> run passed (discarded + 1) labels (rest later)
              Falsified evidence   -> refute (arguments ++ inner) evidence
              Ambigious _ evidence -> refute (arguments ++ inner) ("the property is ambiguous" : evidence)

-- What depends on no choice is evaluated only once, and `catch` drops the choices that lead to no other outcome.
soleFirstTest :: Prop -> IO Step
soleFirstTest property = do
  complaints <- soleOutcome "Test.Prop.Runner" (firstTest property >> return [])
  if null complaints then firstTest property `catch` ioError else return (Broken complaints)

firstTest :: Prop -> IO Step
firstTest (Prop []) = return Exhausted
firstTest (Prop (test@(Test result _ _) : later)) = result `seq` return (Tested test (Prop later))

tests :: Int -> String
tests count = show count ++ if count == 1 then " test" else " tests"

--- Reports the tests that have passed, with a remark and their labels. Random ones follow if there is a sampler.
succeed :: Maybe (Sampler a) -> Int -> String -> [String] -> IO Bool
succeed sampler count remark labels = do
  recordAll [("tests", show count), ("summary", tests count ++ remark)]
  recordAll [("label", show (length same) ++ " " ++ head same) | same <- group (sort labels)]
  recordAll [("more", "") | Just _ <- [sampler]]
  return True

--- `succeed` for when no small input is left. Only characters have further values then.
exhaust :: Maybe (Sampler a) -> Int -> String -> [String] -> IO Bool
exhaust sampler count remark = case sampler of
  Just (Sampler form _) | hasCharacters form -> succeed sampler count remark
  _ -> succeed Nothing count (if count == 1 then remark else ", all that there are" ++ remark)

--- Records the arguments of a failed test and the reasons, and gives `False`.
blame :: [String] -> [String] -> IO Bool
blame arguments reasons = do
  mapM_ (record "argument") arguments
  mapM_ (record "reason") reasons
  return False

--- Records that too many tests were discarded, given how many passed and how many were, and gives `False`.
giveUp :: Int -> Int -> IO Bool
giveUp passed discarded =
  blame [] ["gave up after " ++ tests passed ++ ": the condition was false " ++ show discarded ++ " times"]

--- A result of a type that has no instance of `Show`. It is shown by its structure.
data Unshown a = Unshown a
  deriving Eq

--- A result of a type that has no instance of `Eq`. It is compared and shown by its structure.
data Structural a = Structural a

instance Show (Unshown a) where
  show (Unshown x) = structure x

instance Eq (Structural a) where
  Structural x == Structural y = structure x == structure y

instance Show (Structural a) where
  show (Structural x) = structure x
