--- Reading whole numbers. Each reader skips leading space, and takes as many digits as it can.

module Numeric (readInt, readNat, readHex, readOct, readBin) where

--- Reads decimal digits, perhaps after a minus.
readInt :: ReadS Int
readInt text = case dropWhile isSpace text of
  '-' : digits -> [(negate n, rest) | (n, rest) <- readNat digits]
  digits       -> readNat digits

--- Reads decimal digits, with no sign.
readNat :: ReadS Int
readNat text = readsDigits 10 isDigit (dropWhile isSpace text)

--- Reads hexadecimal digits, with no prefix.
readHex :: ReadS Int
readHex text = readsDigits 16 isHexDigit (dropWhile isSpace text)

--- Reads octal digits, with no prefix.
readOct :: ReadS Int
readOct text = readsDigits 8 isOctDigit (dropWhile isSpace text)

--- Reads binary digits, with no prefix.
readBin :: ReadS Int
readBin text = readsDigits 2 isBinDigit (dropWhile isSpace text)
