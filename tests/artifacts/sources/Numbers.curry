data Point = Point Float Float

step :: Int -> Point -> Point
step n p@(Point x y)
  | n == 0    = p
  | otherwise = let u = x * 0.5 + y; v = sqrt (x - y / 3.0 + 9.0) in u `seq` v `seq` step (n - 1) (Point u v)

norm :: Int -> Float -> Float
norm n x = if n <= 0 || x == 0.5 || x < 0.001 then x else 1.0 + norm (n - 1) (if x <= 2.0 then x * x else x / 7.0)

divisions :: Int -> Int -> [Int]
divisions a b = [a `div` b, a `mod` b, a `quot` b, a `rem` b, a `div` 7, a `mod` 8, a * 3, a - b, a * b + a]

order :: Ord a => a -> a -> [Bool]
order a b = [a == b, a /= b, a < b, a <= b, a > b, a >= b]

gather :: Int -> Int -> Int -> Int -> Int -> Int -> Int
gather n a b c d e = if n < 1 then a + 2 * b + 3 * c + 4 * d + 5 * e else 1 + gather (n - 1) b c d e a

main :: IO ()
main = do
  let Point x y = step 5 (Point 1.0 2.0)
  print (x, y, map (norm 4) [1.5, 0.5, 30.0])
  print [divisions a b | a <- [-17, 4611686018427387903, 3 ^ 50], b <- [5, -4]]
  print ([order a b | a <- "ab", b <- "b"], [order a b | a <- [1, 2 ^ 70], b <- [2 :: Int]], map ord "aλ")
  print [gather n 1 2 3 4 n | n <- [3, 4]]
