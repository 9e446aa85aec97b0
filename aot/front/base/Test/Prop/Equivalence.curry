--- Tests whether two functions are equivalent, on total and on partial inputs.

module Test.Prop.Equivalence (Trial (..), checkEquivalence) where

import Data.List (group, sort)
import System.CPUTime (getElapsedTime)
import System.IO.Unsafe (unsafePerformIO)
import Test.Prop (valuesOf)
import Test.Prop.Inputs (Levels)
import Test.Prop.Parts
import Test.Prop.Random (Experiment, Verdict (..))
import Test.Prop.Runner
import Test.Prop.Sketches (Sampler)
import Test.Prop.Types (raised)

--- The texts of some arguments, whether they meet the preconditions, and the two results.
data Trial = Trial [String] Bool Shape Shape

-- `Agreed` says whether there is more to compare. In `Undefined`, neither side has any value.
data Outcome = Agreed Bool | Undefined | OutOfTime | Differed [String]

-- So many labels of each result are always compared.
smallSize :: Int
smallSize = 32

-- A result with more labels is taken to be endless.
wholeSize :: Int
wholeSize = 4194304

-- So many labels of the results for a random input are compared.
randomSize :: Int
randomSize = 1024

--- The check that two functions agree, given the trials on total inputs, on partial ones, and perhaps on random ones.
checkEquivalence :: Levels Trial -> Levels Trial -> Maybe (Sampler Trial) -> Check
checkEquivalence totalLevels partialLevels sampler = checking (checkSmall totalLevels partialLevels sampler) experiment sampler

experiment :: Trial -> Experiment
experiment (Trial arguments precondition left right) = (arguments, (return $! verdict) `catch` refute)
  where
    refute problem = return (Refuted [] [raised problem])
    verdict
      | not (or (valuesOf precondition)) = Discarded
      | areAlike (digests id randomSize left) (digests id randomSize right) = Holds
      | otherwise = case compared (smallParts smallSize) of
          Agreed True -> verdictOf (compared (largeParts id randomSize))
          outcome     -> verdictOf outcome
    areAlike lefts rights = not (null lefts) && TooLarge `notElem` lefts && lefts == rights
    compared partsOf = id $!! outcomeOf id partsOf left right
    verdictOf outcome = case outcome of
      Differed reasons -> Refuted [] reasons
      _                -> Holds

-- A test takes one total input, and one partial input for which there is a result. Larger inputs can take ever longer, so
-- the tests may end after a third of the time. Then large results are compared further.
checkSmall :: Levels Trial -> Levels Trial -> Maybe (Sampler Trial) -> Limits -> IO Bool
checkSmall totalLevels partialLevels sampler (Limits wanted mostDiscarded seconds) = do
  start <- getElapsedTime
  let run :: Int -> Int -> [Trial] -> [Trial] -> [Trial] -> IO Bool
      run passed discarded large totals partials = do
        now <- getElapsedTime
        let isLate = now - start > 1000 * seconds `div` 3 && 10 * passed >= wanted
        case totals of
          _ | passed >= wanted -> finish (succeed sampler passed) large
            | isLate           -> finish (succeed Nothing passed . (", all that there was time for" ++)) large
          [] -> partially partials (finish (exhaust sampler passed) large) (run (passed + 1) discarded large [])
          total : later
            | discarded >= mostDiscarded -> giveUp passed discarded
            | otherwise                  -> admitted total (run passed (discarded + 1) large later partials) $
                compareSmall total $ \outcome ->
                  let continue = run (passed + 1) discarded ([total | Agreed True <- [outcome]] ++ large) later
                  in partially partials (continue []) continue
  run 0 0 [] (concat totalLevels) (take (10 * wanted) (concat partialLevels))
 where
  finish report large = do
    now <- getElapsedTime
    compareLarge (now + 200 * seconds) (now + 500 * seconds) (reverse large) $ \isComplete ->
      report (if isComplete then "" else ", with large results compared in part") []

-- Tests up to the first input for which there is a result, and goes on with the later ones.
partially :: [Trial] -> IO Bool -> ([Trial] -> IO Bool) -> IO Bool
partially []              exhausted _        = exhausted
partially (trial : later) exhausted continue = admitted trial skip $ compareSmall trial $ \outcome -> case outcome of
  Undefined -> skip
  _         -> continue later
 where skip = partially later exhausted continue

admitted :: Trial -> IO Bool -> IO Bool -> IO Bool
admitted (Trial arguments precondition _ _) discard continue = do
  isMet <- (return $! Right $! or (valuesOf precondition)) `catch` (return . Left)
  either (\problem -> blame arguments [raised problem]) (\holds -> if holds then continue else discard) isMet

compareSmall :: Trial -> (Outcome -> IO Bool) -> IO Bool
compareSmall = comparing id (smallParts smallSize)

-- Compares until a deadline, and goes on with whether that covered all. Short rounds come first, so that one endless or
-- costly result does not take the time of all. A difference in whole values may be looked for until the second deadline.
compareLarge :: Int -> Int -> [Trial] -> (Bool -> IO Bool) -> IO Bool
compareLarge deadline lastDeadline trials continue =
  rounds [256, 1024] trials $ \large ->
    wholes large $ \endless ->
      rounds [4096, 16384, 65536] endless (continue . null)
  where
    -- Each of these goes on with the trials in which there is more to compare.
    rounds :: [Int] -> [Trial] -> ([Trial] -> IO Bool) -> IO Bool
    rounds []             pending done = done pending
    rounds (size : sizes) pending done = oneRound size pending [] (\larger -> rounds sizes larger done)

    oneRound _    []              larger done = done (reverse larger)
    oneRound size (trial : later) larger done = compareAt deadline size trial $ \outcome -> case outcome of
      OutOfTime   -> continue False
      Agreed True -> oneRound size later (trial : larger) done
      _           -> oneRound size later larger done

    wholes [] done = done []
    wholes pending@(trial@(Trial arguments _ _ _) : later) done = do
      likeness <- (return $! likenessOf deadline trial) `catch` \problem ->
                  return (if problem == outOfTime then Unknown else Raised problem)
      case likeness of
        Raised problem        -> blame arguments [raised problem]
        Unknown               -> done pending
        Alike                 -> wholes later done
        Unlike size isCertain -> compareAt lastDeadline (size + 1) trial $ \outcome -> case outcome of
          OutOfTime | isCertain -> blame arguments ["the results differ, and there was no time to find where"]
                    | otherwise -> continue False
          _                     -> wholes later done

-- What the digests of two results show. `Unlike` has the size of the largest value, and whether each side has just
-- one. If not, they may yet be equivalent, since a digest takes an unbound variable for only two literals.
data Likeness = Alike | Unlike Int Bool | Unknown | Raised IOError

likenessOf :: Int -> Trial -> Likeness
likenessOf deadline (Trial _ _ left right)
  | TooLarge `elem` both || null both = Unknown
  | distinct lefts == distinct rights = Alike
  | otherwise                         = Unlike (foldr max 0 [size | Digest size _ <- both]) (length lefts == 1 && length rights == 1)
  where
    lefts    = digests (before deadline) wholeSize left
    rights   = digests (before deadline) wholeSize right
    both     = lefts ++ rights
    distinct = map head . group . sort

compareAt :: Int -> Int -> Trial -> (Outcome -> IO Bool) -> IO Bool
compareAt deadline size = comparing (before deadline) (largeParts (before deadline) size)

-- Gives its argument, or raises `outOfTime`.
before :: Int -> a -> a
before deadline x = unsafePerformIO (getElapsedTime >>= \now -> if now > deadline then ioError outOfTime else return x)

outOfTime :: IOError
outOfTime = userError "Test.Prop.Equivalence.outOfTime"

comparing :: (Part -> Part) -> (Shape -> Reading) -> Trial -> (Outcome -> IO Bool) -> IO Bool
comparing patiently partsOf (Trial arguments _ left right) continue = do
  outcome <- (return $!! outcomeOf patiently partsOf left right) `catch` \problem ->
             return (if problem == outOfTime then OutOfTime else Differed [raised problem])
  case outcome of
    Differed reasons -> blame arguments reasons
    _                -> continue outcome

outcomeOf :: (Part -> Part) -> (Shape -> Reading) -> Shape -> Shape -> Outcome
outcomeOf patiently partsOf left right = case (partsOf left, partsOf right) of
  (Reading lefts isLeftBounded, Reading rights isRightBounded) ->
    case (missingPart patiently lefts rights right, missingPart patiently rights lefts left) of
      (Just part, _) -> only "left" part
      (_, Just part) -> only "right" part
      _ | all isUndefined (lefts ++ rights) -> Undefined
        | otherwise                         -> Agreed (isLeftBounded || isRightBounded)
 where only side part = Differed ["only the " ++ side ++ " one has " ++ describePart part]
