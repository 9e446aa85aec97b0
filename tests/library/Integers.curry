-- Integers at the edges of what native code knows about them, and functions that get other than the arguments they lack.

largest :: Int
largest = 4611686018427387903

-- The counter runs up to a limit that may be the largest small integer, or beyond.
countUp :: Int -> Int -> Int -> Int
countUp index limit total =
  if index > limit then total else countUp (index + 1) limit $! total + index `rem` 4 + index `quot` 3 `mod` 5

-- Remainders bound these sums and products, and the last one still overflows.
bounded :: Int -> (Int, Int, Int)
bounded n = (low * low + 7, n `rem` 10 * 3 - n `quot` 4, high * high * 2)
  where
    low  = n `mod` 1000000007
    high = n `mod` 2147483647

beside :: Int -> Int -> (Int, Int)
beside a b = if a < b then (a + 1, b - 1) else (a + 1, b - 1 - a `div` 7)

-- The same code meets small integers and long ones, many times.
mixed :: Int -> Int -> Int
mixed n x
  | n == 0    = 0
  | otherwise = (if next >= x then 1 else next `rem` 7) + mixed (n - 1) (if abs next > 10 ^ 40 then n else next)
  where next = 5 - x * 1000003 + x `div` 9 - x `quot` (n + 1)

divideBy :: [Int] -> Int
divideBy = foldl (\total divisor -> total + 10 ^ 30 `div` divisor) 0

wholeParts :: [Float] -> [Int]
wholeParts = map truncate

spread :: Int -> Int -> Int -> Int -> Int -> Int -> Int -> [Int]
spread a b c d e f g = [a, b, c, d, e, f, g]

staged :: Int -> Int -> Int -> Int -> Int -> Int -> Int -> [Int]
staged a = if a > 0 then \b c -> if b > 0 then spread a b c else spread c b a else spread a

-- Each way to hand over seven arguments, to functions that are not known.
applied :: [Int -> Int -> Int -> Int -> Int -> Int -> Int -> [Int]] -> [[Int]]
applied functions = concat
  [ map (\f -> f 1 2 3 4 5 6 7) functions
  , map (\f -> f 7) (map (\f -> f 1 0 3 4 5 6) functions)
  , map (\f -> f 4 5 6 7) (map (\f -> f 2 3) (map (\f -> f 0) functions))
  ]
