-- The Haskell twin of Sudoku.curry.

import Data.List (transpose, (\\))
import System.Environment (getArgs)

type Matrix a = [[a]]

chunks :: Int -> [a] -> [[a]]
chunks size items = if null items then [] else take size items : chunks size (drop size items)

boxes :: Matrix a -> Matrix a
boxes = map concat . concatMap transpose . chunks 3 . map (chunks 3)

single :: [a] -> Bool
single items = case items of
  [_] -> True
  _   -> False

distinct :: Eq a => [a] -> Bool
distinct []       = True
distinct (x : xs) = x `notElem` xs && distinct xs

prune :: Matrix [Char] -> Matrix [Char]
prune = by boxes . by transpose . by id
  where
    by view = view . map reduce . view
    reduce row = let fixed = concat (filter single row) in [if single cell then cell else cell \\ fixed | cell <- row]

safe :: Matrix [Char] -> Bool
safe grid = all (all (distinct . concat . filter single)) [grid, transpose grid, boxes grid]

expand :: Matrix [Char] -> [Matrix [Char]]
expand grid = [above ++ [before ++ [digit] : beyond] ++ below | digit <- cell]
  where
    fewest = minimum (filter (/= 1) (map length (concat grid)))
    isBest candidates = length candidates == fewest
    (above, row : below)    = break (any isBest) grid
    (before, cell : beyond) = break isBest row

search :: Matrix [Char] -> [Matrix Char]
search given
  | not (safe grid)       = []
  | all (all single) grid = [map concat grid]
  | otherwise             = concatMap search (expand grid)
  where grid = prune given

-- A full grid with some of its cells left open.
puzzle :: Int -> Matrix [Char]
puzzle seed = [[cell row column | column <- [0 .. 8]] | row <- [0 .. 8]]
  where
    cell row column
      | (seed + row * 9 + column) ^ (3 :: Int) `mod` 1009 `mod` 10 < 6 = "123456789"
      | otherwise = ["123456789" !! ((3 * row + row `div` 3 + column + seed) `mod` 9)]

bench :: Int -> Int
bench n = sum [read (take 6 (concat (head (search (puzzle seed))))) | seed <- [1 .. n]]

main :: IO ()
main = do
  [size] <- getArgs
  print (bench (read size))
