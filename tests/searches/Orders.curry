-- Searches that are long enough for fair search to put branches aside, and for deepening to take many rounds.
import Control.Search.SearchTree

slow :: Int -> Int
slow n = if n == 0 then 0 else slow (n - 1)

-- Each answer comes once, wherever a budget of steps happens to end.
thrice :: Int
thrice = let n = anyOf [1 .. 3000] in n `seq` slow (n `mod` 17) + (n `mod` 1000 == 0 &> 1)

-- Narrow trees, in which breadth-first search looks ahead.
chains, combs, widening, raising, looping :: Int -> Int
chains n = anyOf [1 .. n] ? anyOf [n + 1 .. 2 * n]
combs n = comb n ? negate (comb n)
widening n = anyOf ([1 .. n] ++ [bits 6]) ? anyOf [n + 1 .. 3 * n]
raising n = anyOf ([1 .. n] ++ [error "too deep", 0]) ? anyOf [n + 1 .. 3 * n]
looping n = anyOf ([1 .. n] ++ [slow (-1), 0]) ? anyOf [n + 1 .. 3 * n]

comb, bits :: Int -> Int
comb n = if n == 0 then 0 else comb (n - 1) ? anyOf [n, 2 * n, 3 * n]
bits n = if n == 0 then 0 else (0 ? 1) + 2 * bits (n - 1)

narrowed :: Int -> Int
narrowed n = lengthUpTo 0 xs ? negate (lengthUpTo 0 ys)
  where
    xs, ys free
    lengthUpTo :: Int -> [Bool] -> Int
    lengthUpTo k []               = k
    lengthUpTo k (_ : zs) | k < n = lengthUpTo (k + 1) zs
