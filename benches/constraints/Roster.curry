-- The cheapest roster for the first N days of a file. A line has a day: for each nurse, what each of the four duties
-- costs. It prints the duties, day by day, and then the cost.

import CLP.FD.Extra
import Data.List (transpose)
import Rows
import System.Environment (getArgs)

off, early, late, night :: Int
off   = 0
early = 1
late  = 2
night = 3

-- The duties that may follow each other: no shift starts earlier than that of the day before.
successions :: [[Int]]
successions = [[today, next] | today <- [off .. night], next <- [off .. night], next == off || next >= today]

cheapestRoster :: [[Int]] -> [Int]
cheapestRoster rows = solveFDOne [Minimize (asInt total)] (duties ++ [total]) model
  where
    prices = concatMap (chunksOf 4) rows
    duties = take (length prices) (domain off night)
    costs  = take (length prices) (domain 0 9)
    total  = head (domain 0 (9 * length prices))
    days   = chunksOf (length prices `div` length rows) duties
    isStaffed day = andC [count (fd shift) day Equ (fd needed) | (shift, needed) <- [(early, 2), (late, 1), (night, 1)]]
    isBearable nurse =
      andC [table [today, next] successions | (today, next) <- zip nurse (tail nurse)]
        /\ count (fd off) nurse Geq (fd (length rows `div` 4))
        /\ count (fd night) nurse Leq (fd ((length rows + 2) `div` 3))
    priced = andC [element duty (map fd price) cost | (duty, price, cost) <- zip3 duties prices costs]
    model  = allC isStaffed days /\ allC isBearable (transpose days) /\ priced /\ sum costs Equ total

main :: IO ()
main = do
  [path, size] <- getArgs
  rows <- take (read size) <$> readRows path
  printRow (cheapestRoster rows)
