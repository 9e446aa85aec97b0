-- Tests whether two functions are equivalent, on total and on partial inputs.

module Test.Prop.Equivalence (Trial (..), checkEquivalence) where

import System.CPUTime (getElapsedTime)
import System.IO.Unsafe (unsafePerformIO)
import Test.Prop (valuesOf)
import Test.Prop.Inputs (Levels)
import Test.Prop.Parts
import Test.Prop.Runner
import Test.Prop.Types (raised)

-- The texts of some arguments, whether they meet the preconditions, and the two results.
data Trial = Trial [String] Bool Shape Shape

-- `Agreed` says whether there is more to compare. In `Undefined`, neither side has any value.
data Outcome = Agreed Bool | Undefined | OutOfTime | Differed [String]

-- So many labels of each result are always compared.
smallSize :: Int
smallSize = 32

-- A test takes one total input, and one partial input for which there is a result. Larger inputs can take ever longer, so
-- the tests may end after a third of the time. Then large results are compared further.
checkEquivalence :: Levels Trial -> Levels Trial -> Check
checkEquivalence totalLevels partialLevels (Limits wanted mostDiscarded seconds) = do
  start <- getElapsedTime
  let run :: Int -> Int -> [Trial] -> [Trial] -> [Trial] -> IO Bool
      run passed discarded large totals partials = do
        now <- getElapsedTime
        let isLate = now - start > 1000 * seconds `div` 3 && 10 * passed >= wanted
        case totals of
          _ | passed >= wanted -> finish (tests passed) large
            | isLate           -> finish (tests passed ++ ", all that there was time for") large
          [] -> partially partials (finish (allTests passed) large) (run (passed + 1) discarded large [])
          total : later
            | discarded >= mostDiscarded -> giveUp passed discarded
            | otherwise -> admitted total (run passed (discarded + 1) large later partials) $
                compareSmall total $ \outcome ->
                  let continue = run (passed + 1) discarded ([total | Agreed True <- [outcome]] ++ large) later
                  in partially partials (continue []) continue
  run 0 0 [] (concat totalLevels) (take (10 * wanted) (concat partialLevels))
  where
    finish summary large = do
      now <- getElapsedTime
      compareLarge (now + 200 * seconds) (8 * smallSize) (reverse large) [] $ \isComplete ->
        succeed (summary ++ if isComplete then "" else ", with large results compared in part") []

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

-- Compares in rounds of growing size until a deadline, and goes on with whether that covered all. The second list has the
-- results that the next round needs.
compareLarge :: Int -> Int -> [Trial] -> [Trial] -> (Bool -> IO Bool) -> IO Bool
compareLarge deadline size trials larger continue = case trials of
    [] | null larger || size >= 65536 -> continue (null larger)
       | otherwise                    -> compareLarge deadline (4 * size) (reverse larger) [] continue
    trial : later -> comparing patiently (largeParts patiently size) trial $ \outcome -> case outcome of
      OutOfTime   -> continue False
      Agreed True -> compareLarge deadline size later (trial : larger) continue
      _           -> compareLarge deadline size later larger continue
  where
    patiently :: a -> a
    patiently x = unsafePerformIO (getElapsedTime >>= \now -> if now > deadline then ioError outOfTime else return x)

outOfTime :: IOError
outOfTime = userError "Test.Prop.Equivalence.outOfTime"

comparing :: (Part -> Part) -> (Shape -> Reading) -> Trial -> (Outcome -> IO Bool) -> IO Bool
comparing patiently partsOf (Trial arguments _ left right) continue = do
  outcome <- (return $!! outcomeOf (partsOf left) (partsOf right)) `catch` \problem ->
    return (if problem == outOfTime then OutOfTime else Differed [raised problem])
  case outcome of
    Differed reasons -> blame arguments reasons
    _                -> continue outcome
  where
    outcomeOf (Reading lefts isLeftBounded) (Reading rights isRightBounded) =
      case (missingPart patiently lefts rights right, missingPart patiently rights lefts left) of
        (Just part, _)                        -> only "left" part
        (_, Just part)                        -> only "right" part
        _ | all isUndefined (lefts ++ rights) -> Undefined
          | otherwise                         -> Agreed (isLeftBounded || isRightBounded)
    only side part = Differed ["only the " ++ side ++ " one has the result " ++ showPart part]
