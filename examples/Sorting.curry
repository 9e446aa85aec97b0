-- A sorted list is a permutation that is in order. `tadka test` checks a fast sort against that specification.

import Test.Prop

permutation :: [a] -> [a]
permutation = foldr insert []
  where
    insert x others       = x : others
    insert x (y : others) = y : insert x others

quicksort :: [Int] -> [Int]
quicksort []           = []
quicksort (pivot : xs) = quicksort (filter (< pivot) xs) ++ pivot : quicksort (filter (>= pivot) xs)

quicksort'spec :: [Int] -> [Int]
quicksort'spec xs | and (zipWith (<=) ys (drop 1 ys)) = ys
  where ys = permutation xs

keepsTheLength :: [Int] -> Prop
keepsTheLength xs = length (quicksort xs) -=- length xs

hasSixOrders :: Prop
hasSixOrders = permutation "abc" # 6

main :: [Int]
main = quicksort'spec [3, 1, 2]
