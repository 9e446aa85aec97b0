-- Reading whole numbers. Each reader skips leading space, and takes as many digits as it can.

module Numeric (readInt, readNat, readHex, readOct, readBin) where

readInt :: ReadS Int
readInt text = case dropWhile isSpace text of
  '-' : digits -> [(negate n, rest) | (n, rest) <- readNat digits]
  digits       -> readNat digits

readNat :: ReadS Int
readNat text = readsDigits 10 isDigit (dropWhile isSpace text)

readHex :: ReadS Int
readHex text = readsDigits 16 isHexDigit (dropWhile isSpace text)

readOct :: ReadS Int
readOct text = readsDigits 8 isOctDigit (dropWhile isSpace text)

readBin :: ReadS Int
readBin text = readsDigits 2 isBinDigit (dropWhile isSpace text)
