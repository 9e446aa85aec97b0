-- Base cases tested before a call, constant data, loop invariants and first elements, where values choose, fail or are unbound.
import Data.List (scanl, sum)

data Tree = Leaf | Fork Tree Tree

leaves :: Tree -> Int
leaves Leaf              = 1
leaves (Fork left right) = leaves left + leaves right

ways :: Int -> Int
ways n = if n < 2 then n else ways (n - (1 ? 2)) + ways (n - 2)

step :: Int -> (Int, Int)
step n = let (x, y) = anyOf [(1, 2), (2, 1), (3, 0)] in (x + n, y)

below :: Int -> Int -> Int
below base count = base `seq` length [i | i <- [1 .. count], i * i < base * base]

sums :: Int -> [Int] -> Int
sums start items = sum (filter even (scanl (+) start items))

firstSum :: [Int] -> [Int]
firstSum items = take 1 (scanl (+) 1 items)
