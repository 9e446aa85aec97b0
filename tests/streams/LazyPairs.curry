-- Each goal streams through one half of a lazy pair, while a thunk waits to select the other.

import Data.List (groupBy, split)

spanned, broken, cut, counted :: Int -> Int
spanned n = let (front, back) = span (> 0) [1 .. n] in length (front ++ back)
broken n = let (front, back) = break (< 0) [1 .. n] in length front + length back
cut n = let (front, back) = splitAt n [1 .. n] in length (front ++ back)
counted n = let (front, back) = span (> 0) [1 .. n] in lengths front back

-- Recursive, so that it is not inlined.
lengths :: [Int] -> [Int] -> Int
lengths front back = if null front then lengths [1] back - 1 else length front + length back

longLine, longWord, longField, longGroup, longChunk, longRun, givenPair :: Int -> [Int]
longLine n = map length (lines (replicate n 'a'))
longWord n = map length (words (replicate n 'a'))
longField n = map length (split (== ',') (replicate n 'a'))
longGroup n = map length (groupBy (==) (replicate n 'a'))
longChunk n = map length (chunks n [1 .. n])
longRun n = map length (runs [1 .. n])
givenPair n = halves 1 (span (> 0) [1 .. n])

chunks :: Int -> [a] -> [[a]]
chunks size list
  | null list = []
  | otherwise = chunk : chunks size rest
  where (chunk, rest) = splitAt size list

data Cut = Cut [Int] [Int]

runs :: [Int] -> [[Int]]
runs []       = []
runs (x : xs) = let Cut run rest = rising x xs in run : runs rest

rising :: Int -> [Int] -> Cut
rising x []       = Cut [x] []
rising x (y : ys) = if x < y then let Cut run rest = rising y ys in Cut (x : run) rest else Cut [x] (y : ys)

halves :: Int -> ([Int], [Int]) -> [Int]
halves skipped pair
  | skipped > 0 = halves (skipped - 1) pair
  | otherwise   = length front : filter (> 0) [length back]
  where (front, back) = pair

guarded :: Int -> IO ()
guarded n = catch (print (longLine n)) print

fromFile :: Int -> IO ()
fromFile n = do
  writeFile "line" (replicate n 'a')
  catch (readFile "line" >>= print . map length . lines) print
