-- Long numerals are read in halves. These lengths lie around the places where they are split.
import Numeric

lengths :: [Int]
lengths = [1, 63, 64, 65, 128, 129, 130, 257, 1001]

agrees :: ReadS Int -> Int -> Bool
agrees reader radix = and [reader (map digit (digits n) ++ "!") == [(value (digits n), "!")] | n <- lengths]
  where
    digits n = [i * i `div` 3 `mod` radix | i <- [1 .. n]]
    digit d = "0123456789abcdef" !! d
    value = foldl (\total d -> radix * total + d) 0
