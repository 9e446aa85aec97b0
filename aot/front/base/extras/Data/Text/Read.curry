--- Reading numbers from the start of a text.

module Data.Text.Read (Reader, decimal, hexadecimal, signed, double) where

import Data.Text (Text)
import qualified Data.Text as Text
import Internal.Bytes (from)
import Internal.Slices

--- Gives a value and the rest of the text, or else says what is wrong.
type Reader a = Text -> Either String (a, Text)

--- As many decimal digits as there are, and at least one.
decimal :: Reader Int
decimal text = natural 10 isDigit text

--- As many hexadecimal digits as there are, and at least one, perhaps after `0x`.
hexadecimal :: Reader Int
hexadecimal text = natural 16 isHexDigit (if Text.toLower (Text.take 2 text) == Text.pack "0x" then from 2 text else text)

natural :: Int -> (Char -> Bool) -> Reader Int
natural base isFigure text = case Text.span isFigure text of
  (digits, rest)
    | Text.null digits        -> Left "input does not start with a digit"
    | prim_length digits > 40 -> Right (digitsValue base (Text.unpack digits), rest)
    | otherwise               -> let n = Text.foldl' (\sofar c -> sofar * base + digitValue c) 0 digits in n `seq` Right (n, rest)

--- Lets a number have a `+` or a `-` before it.
signed :: Num a => Reader a -> Reader a
signed unsigned text = case Text.uncons text of
  Just ('-', rest) -> fmap (\(x, later) -> (negate x, later)) (unsigned rest)
  Just ('+', rest) -> unsigned rest
  _                -> unsigned text

--- The float nearest to a numeral such as `3`, `-0.25` or `1.5e-3`.
double :: Reader Float
double text = signed unsigned text
  where
    unsigned start = case digitsFrom start 0 of
      0     -> Left "input does not start with a digit"
      whole -> let end = afterExponent start (afterFraction start whole)
                   x   = prim_readFloat (groundString (Text.unpack (prim_subslice start 0 end)))
               in x `seq` Right (x, from end start)
    afterFraction start at = if has "." start at then digitsOr start at (at + 1) else at
    afterExponent start at
      | has "eE" start at = digitsOr start at (if has "+-" start (at + 1) then at + 2 else at + 1)
      | otherwise         = at
    digitsOr start fallback at = let end = digitsFrom start at in if end > at then end else fallback

has :: String -> Text -> Int -> Bool
has signs text at = at < prim_length text && chr (prim_itemByte text at) `elem` signs

digitsFrom :: Text -> Int -> Int
digitsFrom text at = firstFailing (isDigit . chr . prim_itemByte text) at (prim_length text)
