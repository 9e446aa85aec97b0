-- Tests and conversions on characters. Only ASCII letters have a case.

module Data.Char
  ( isAscii, isLatin1, isAsciiUpper, isAsciiLower, isControl, toUpper, toLower, digitToInt, intToDigit
  , ord, chr, isUpper, isLower, isAlpha, isDigit, isAlphaNum, isBinDigit, isOctDigit, isHexDigit, isSpace
  ) where

isAscii :: Char -> Bool
isAscii c = c <= '\127'

isLatin1 :: Char -> Bool
isLatin1 c = c <= '\255'

isAsciiUpper :: Char -> Bool
isAsciiUpper c = isUpper c

isAsciiLower :: Char -> Bool
isAsciiLower c = isLower c

isControl :: Char -> Bool
isControl c = c < ' ' || c >= '\127' && c <= '\159'

toUpper :: Char -> Char
toUpper c = if isLower c then chr (ord c - 32) else c

toLower :: Char -> Char
toLower c = if isUpper c then chr (ord c + 32) else c

digitToInt :: Char -> Int
digitToInt c = if isHexDigit c then digitValue c else error "Char.digitToInt: argument is not a digit"

intToDigit :: Int -> Char
intToDigit n
  | n >= 0 && n <= 9   = chr (ord '0' + n)
  | n >= 10 && n <= 15 = chr (ord 'A' + n - 10)
  | otherwise          = error "Char.intToDigit: argument not a digit value"
