-- All solutions of the first N puzzles in a file. A line has the 81 cells of one, with 0 for a blank.

import CLP.FD
import Data.List (transpose)
import Rows
import System.Environment (getArgs)

solutions :: [Int] -> [[Int]]
solutions clues = solveFDAll [FirstFail] cells (given /\ allC allDifferent (rows ++ transpose rows ++ boxes))
  where
    cells = take 81 (domain 1 9)
    given = andC [cell =# fd clue | (cell, clue) <- zip cells clues, clue /= 0]
    rows  = chunksOf 9 cells
    boxes = [concat box | band <- chunksOf 3 rows, box <- chunksOf 3 (transpose band)]

main :: IO ()
main = do
  [path, size] <- getArgs
  puzzles <- take (read size) <$> readRows path
  mapM_ printRow (concatMap solutions puzzles)
