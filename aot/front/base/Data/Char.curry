--- Tests and conversions on characters. Only ASCII letters have a case.

module Data.Char
  ( isAscii, isLatin1, isAsciiUpper, isAsciiLower, isControl, toUpper, toLower, digitToInt, intToDigit
  , ord, chr, isUpper, isLower, isAlpha, isDigit, isAlphaNum, isBinDigit, isOctDigit, isHexDigit, isSpace
  ) where

--- Whether the code is below 128.
isAscii :: Char -> Bool
isAscii c = c <= '\127'

--- Whether the code is below 256.
isLatin1 :: Char -> Bool
isLatin1 c = c <= '\255'

--- Whether it is one of `A` to `Z`.
isAsciiUpper :: Char -> Bool
isAsciiUpper c = isUpper c

--- Whether it is one of `a` to `z`.
isAsciiLower :: Char -> Bool
isAsciiLower c = isLower c

--- Whether it is a control character of Latin-1.
isControl :: Char -> Bool
isControl c = c < ' ' || c >= '\127' && c <= '\159'

--- The capital of a small letter. Any other character stays.
toUpper :: Char -> Char
toUpper c = if isLower c then chr (ord c - 32) else c

--- The small letter of a capital. Any other character stays.
toLower :: Char -> Char
toLower c = if isUpper c then chr (ord c + 32) else c

--- The value of a hexadecimal digit. Any other character is an error.
digitToInt :: Char -> Int
digitToInt c = if isHexDigit c then digitValue c else error "Char.digitToInt: argument is not a digit"

--- The hexadecimal digit, as a capital, for 0 to 15. Any other number is an error.
intToDigit :: Int -> Char
intToDigit n
  | n >= 0 && n <= 9   = chr (ord '0' + n)
  | n >= 10 && n <= 15 = chr (ord 'A' + n - 10)
  | otherwise          = error "Char.intToDigit: argument not a digit value"
