-- The shortest ruler of N marks, no two pairs of which are the same distance apart.

import CLP.FD.Extra
import Data.List (last)
import Rows
import System.Environment (getArgs)

shortestRuler :: Int -> [Int]
shortestRuler n = solveFDOne [Minimize (asInt (last marks))] marks model
  where
    marks     = take n (domain 0 (n * n))
    pairs     = [(i, j) | i <- [0 .. n - 1], j <- [i + 1 .. n - 1]]
    distances = take (length pairs) (domain 1 (n * n))
    -- The gaps between two marks all differ, so they add up to 1 + 2 + ... at least.
    measures (i, j) distance = distance =# marks !! j - marks !! i /\ distance >=# fd ((j - i) * (j - i + 1) `div` 2)
    isNoMirrorImage = head distances <# last distances
    model           = head marks =# 0 /\ andC (zipWith measures pairs distances) /\ allDifferent distances /\ isNoMirrorImage

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  printRow (shortestRuler n)
