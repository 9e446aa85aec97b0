-- The fused instructions that the other programs here do not give rise to.

data Tree = Leaf | Node Tree Int Tree

grow :: Int -> Tree
grow n = if n == 0 then Leaf else Node (grow (n - 1)) n (grow (n `div` 2))

mirror :: Tree -> Tree
mirror Leaf                = Leaf
mirror (Node left n right) = Node (mirror right) n (mirror left)

total :: Tree -> Int
total Leaf                = 0
total (Node left n right) = total left + n + total right

fib :: Int -> Int
fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)

tak :: Int -> Int -> Int -> Int
tak x y z = if x <= y then z else tak (tak (x - 1) y z) (tak (y - 1) z x) (tak (z - 1) x y)

sieve :: [Int] -> [Int]
sieve []       = []
sieve (p : ns) = p : sieve (filter (\n -> n `mod` p /= 0) ns)

main :: (Int, Int, Int, Int, [Int])
main = (total tree + total (mirror tree), fib 10, tak 9 6 3, length primes, reverse primes)
  where
    tree   = grow 9
    primes = sieve [2 .. 30]
