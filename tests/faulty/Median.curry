-- A wrong answer: `insert` loses the first of the larger numbers.

insert :: Int -> [Int] -> [Int]
insert x [] = [x]
insert x (y : ys)
  | x <= y    = x : ys
  | otherwise = y : insert x ys

sorted :: [Int] -> [Int]
sorted numbers = foldr insert [] numbers

middle :: [Int] -> Int
middle numbers = numbers !! (length numbers `div` 2)

main :: Int
main = middle (sorted [2, 9, 4])
