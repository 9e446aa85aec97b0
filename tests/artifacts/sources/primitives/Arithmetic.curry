-- Each primitive on numbers and characters. Results that depend on the system's mathematics library are rounded.

main :: IO ()
main = do
  print [operation (-17) (5 :: Int) | operation <- [(+), (-), (*), div, mod, quot, rem]]
  print (ord 'a', chr 955)
  print (comparisons [1, 2, 3] (2 :: Int))
  print (comparisons "abc" 'b')
  print (comparisons [0.5, 1, 1.5] (1 :: Float))
  print [operation 7.5 (2 :: Float) | operation <- [(+), (-), (*), (/)]]
  print (negate 2.5 :: Float, sqrt 6.25 :: Float, fromInt 3 :: Float, read "1.5e-3" :: Float)
  print (truncate (-2.75 :: Float) :: Int, round (2.5 :: Float) :: Int)
  print (map millionths [2 ** 0.5, exp 1, log 10, sin 1, cos 1, tan 1, asin 0.5, acos 0.5, atan 2])
  print (map millionths [sinh 1, cosh 1, tanh 1, asinh 2, acosh 2, atanh 0.5])

millionths :: Float -> Int
millionths x = round (x * 1000000)

comparisons :: Ord a => [a] -> a -> [[Bool]]
comparisons xs y = [[x == y, x < y, x <= y] | x <- xs]
