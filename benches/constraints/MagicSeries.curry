-- All series of length N in which item I says how often I occurs.

import CLP.FD
import Rows
import System.Environment (getArgs)

magicSeries :: Int -> [[Int]]
magicSeries n = solveFDAll [FirstFail] items (counted /\ implied)
  where
    items   = take n (domain 0 (n - 1))
    numbers = map fd [0 .. n - 1]
    counted = andC [count number items Equ item | (number, item) <- zip numbers items]
    implied = sum items Equ (fd n) /\ scalarProduct numbers items Equ (fd n)

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  mapM_ printRow (magicSeries n)
