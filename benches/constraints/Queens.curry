-- The number of ways to place N queens.

import CLP.FD
import System.Environment (getArgs)

placements :: Int -> [[Int]]
placements n = solveFDAll [FirstFail] queens (allC allDifferent [queens, rising, falling])
  where
    queens  = take n (domain 1 n)
    rising  = zipWith (+) queens (map fd [1 ..])
    falling = zipWith (-) queens (map fd [1 ..])

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  print (length (placements n))
