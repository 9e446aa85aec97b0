-- Collects the short walks from each of n starts in a small graph. Each step is a choice that waits in a lazy list.

import Control.Search.Unsafe (allValues)
import Data.List (sum)

edge :: Int -> Int
edge k = (k * 3 + 1) `mod` 23 ? (k * 5 + 2) `mod` 23 ? (k + 7) `mod` 23

walk :: Int -> Int -> [Int]
walk 0 k         = [k]
walk n k | n > 0 = k : walk (n - 1) (edge k)

score :: Int -> Int
score k = length (filter ((== 0) . (`mod` 3) . sum) (allValues (walk 2 k)))

bench :: Int -> Int
bench n = foldl (\a k -> a + score (k `mod` 23)) 0 [1 .. n]

main :: Int
main = bench 1
