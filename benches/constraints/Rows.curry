-- Rows of numbers, as the benchmarks read and print them.

module Rows (chunksOf, readRows, printRow) where

chunksOf :: Int -> [a] -> [[a]]
chunksOf size items
  | null items = []
  | otherwise  = take size items : chunksOf size (drop size items)

readRows :: String -> IO [[Int]]
readRows path = do
  text <- readFile path
  return (map (map read . words) (lines text))

printRow :: [Int] -> IO ()
printRow = putStrLn . unwords . map show
