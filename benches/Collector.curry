-- Work for the collector. `benches/collector` runs it as: Collector LIVE DEPTH ROUNDS.

import System.Environment (getArgs)

data Tree = Leaf | Node Tree Tree

build :: Int -> Tree
build size = if size == 0 then Leaf else
  let { left = build ((size - 1) `div` 2); right = build (size `div` 2) } in left `seq` right `seq` Node left right

count :: Tree -> Int
count Leaf              = 0
count (Node left right) = 1 + count left + count right

-- Makes garbage that dies young.
churn :: Int -> Int -> Int
churn rounds total = if rounds == 0 then total else churn (rounds - 1) $! total + count (build (100 + rounds `mod` 2))

-- Churns above so many frames.
under :: Int -> Int -> Int
under depth rounds = if depth == 0 then churn rounds 0 else under (depth - 1) rounds `mod` (depth + 1000000007)

main :: IO ()
main = do
  [live, depth, rounds] <- fmap (map read) getArgs
  let kept = build live
  print (count kept)
  print (under depth rounds)
  print (count (Node kept Leaf))
