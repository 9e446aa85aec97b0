--- Showing numbers with a fixed number of places, and in other bases.
---
--- A float is rounded from the digits that `show` gives it, and a tie goes to the even digit, as in Haskell.

module Numeric.Show (showFFloat, showEFloat, showHex, showOct, showBin) where

--- Shows a float with so many places after the point, or with all that it needs, and no exponent.
showFFloat :: Maybe Int -> Float -> ShowS
showFFloat places x = showFinite x $ \digits power ->
  let wanted = maybe (max 1 (digitCount digits - power)) (max 0) places
  in withPoint wanted (show (rounded digits (power + wanted - digitCount digits)))

--- Shows a float with one digit before the point, so many places after it or all that it needs, and an exponent.
showEFloat :: Maybe Int -> Float -> ShowS
showEFloat places x = showFinite x $ \digits power ->
  let wanted   = maybe (max 1 (digitCount digits - 1)) (max 0) places
      numeral  = show (rounded digits (wanted + 1 - digitCount digits))
      exponent = if digits == 0 then 0 else power - 1 + length numeral - (wanted + 1)
  in withPoint wanted (take (wanted + 1) numeral) ++ 'e' : show exponent

-- Gives a layout the digits of a float, with no zero at either end, and the power of ten that 0.DIGITS is to be multiplied by.
showFinite :: Float -> (Int -> Int -> String) -> ShowS
showFinite x layout rest = case span (== '-') (show x) of
  (sign, numeral)
    | not (any isDigit numeral) -> sign ++ numeral ++ rest
    | otherwise                 ->
        let (mantissa, exponent) = break (== 'e') numeral
            (whole, fraction)    = break (== '.') mantissa
            (zeros, figures)     = span (== '0') (whole ++ drop 1 fraction)
            digits               = digitsValue 10 (reverse (dropWhile (== '0') (reverse figures)))
            scale                = if null exponent then 0 else read (filter (/= '+') (tail exponent))
        in sign ++ layout digits (if digits == 0 then 1 else length whole - length zeros + scale) ++ rest

digitCount :: Int -> Int
digitCount n = length (show n)

-- The integer nearest to a number times a power of ten.
rounded :: Int -> Int -> Int
rounded n power
  | power >= 0 = n * 10 ^ power
  | 2 * left > unit || 2 * left == unit && odd result = result + 1
  | otherwise = result
  where
    unit           = 10 ^ negate power
    (result, left) = divMod n unit

withPoint :: Int -> String -> String
withPoint places numeral
  | places == 0 = numeral
  | otherwise   = case splitAt (length padded - places) padded of (whole, fraction) -> whole ++ '.' : fraction
  where
    padded = replicate (places + 1 - length numeral) '0' ++ numeral

--- Shows a number in base 16, with no prefix. A negative one is an error.
showHex :: Int -> ShowS
showHex n = showInBase 16 n

--- Shows a number in base 8, with no prefix. A negative one is an error.
showOct :: Int -> ShowS
showOct n = showInBase 8 n

--- Shows a number in base 2, with no prefix. A negative one is an error.
showBin :: Int -> ShowS
showBin n = showInBase 2 n

showInBase :: Int -> Int -> ShowS
showInBase base n rest
  | n < 0     = error ("cannot show the negative number " ++ show n ++ " in base " ++ show base)
  | n < base  = figure : rest
  | otherwise = showInBase base (n `div` base) (figure : rest)
  where
    figure = "0123456789abcdef" !! (n `mod` base)
