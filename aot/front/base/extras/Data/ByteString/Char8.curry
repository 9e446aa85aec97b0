--- Byte strings with each byte seen as a character from U+0000 to U+00FF. Import it qualified. The type is that of
--- `Data.ByteString`. Of any other character, the lowest eight bits are stored.

module Data.ByteString.Char8
  ( ByteString, empty, append, tail, init, null, length, reverse, intercalate, concat
  , take, takeEnd, drop, dropEnd, splitAt, isPrefixOf, isSuffixOf, isInfixOf, stripPrefix, stripSuffix, breakSubstring, copy
  , readFile, writeFile, appendFile, hGet, hGetSome, hGetContents, hGetLine, hPut, hPutStr, getContents, putStr
  , singleton, pack, unpack, cons, snoc, uncons, head, last, map, foldl', any, all, replicate
  , takeWhile, dropWhile, dropWhileEnd, strip, span, break, split, lines, words, unlines, unwords
  , elem, filter, index, elemIndex, count, readInt, getLine, hPutStrLn, putStrLn, foldLines, hFoldLines
  ) where

import Prelude hiding (empty, null, length, reverse, concat, take, drop, splitAt, tail, readFile, writeFile, appendFile, putStr)

import Data.ByteString
import qualified Data.ByteString as Bytes
import Internal.Bytes (ended, foldRawLines, withoutLast)
import System.IO (IOMode (..), hPutChar, stdin, stdout, withFile)

--- One character.
singleton :: Char -> ByteString
singleton c = Bytes.singleton (ord c)

--- The bytes of a string, all of which is evaluated.
pack :: String -> ByteString
pack string = Bytes.pack (Prelude.map ord string)

--- The characters, as they are needed.
unpack :: ByteString -> String
unpack bytes = Prelude.map chr (Bytes.unpack bytes)

--- A copy with a character in front.
cons :: Char -> ByteString -> ByteString
cons c bytes = Bytes.cons (ord c) bytes

--- A copy with a character at the end.
snoc :: ByteString -> Char -> ByteString
snoc bytes c = Bytes.snoc bytes (ord c)

--- The first character and the others, if there is any.
uncons :: ByteString -> Maybe (Char, ByteString)
uncons bytes = case Bytes.uncons bytes of
  Nothing           -> Nothing
  Just (byte, rest) -> Just (chr byte, rest)

--- The first character. An empty byte string is an error.
head :: ByteString -> Char
head bytes = chr (Bytes.head bytes)

--- The last character. An empty byte string is an error.
last :: ByteString -> Char
last bytes = chr (Bytes.last bytes)

--- A function of each character.
map :: (Char -> Char) -> ByteString -> ByteString
map f bytes = Bytes.map (ord . f . chr) bytes

--- Combines the characters from the left, and evaluates each result at once.
foldl' :: (a -> Char -> a) -> a -> ByteString -> a
foldl' step start bytes = Bytes.foldl' (\sofar byte -> step sofar (chr byte)) start bytes

--- Whether some character passes a test.
any :: (Char -> Bool) -> ByteString -> Bool
any passes bytes = Bytes.any (passes . chr) bytes

--- Whether every character passes a test.
all :: (Char -> Bool) -> ByteString -> Bool
all passes bytes = Bytes.all (passes . chr) bytes

--- So many times one character. It is empty unless the number is positive.
replicate :: Int -> Char -> ByteString
replicate times c = Bytes.replicate times (ord c)

--- The first characters, as far as they pass a test.
takeWhile :: (Char -> Bool) -> ByteString -> ByteString
takeWhile passes bytes = Bytes.takeWhile (passes . chr) bytes

--- What `takeWhile` leaves.
dropWhile :: (Char -> Bool) -> ByteString -> ByteString
dropWhile passes bytes = Bytes.dropWhile (passes . chr) bytes

--- Without the last characters, as far as they pass a test.
dropWhileEnd :: (Char -> Bool) -> ByteString -> ByteString
dropWhileEnd passes bytes = Bytes.dropWhileEnd (passes . chr) bytes

--- Without space at either end.
strip :: ByteString -> ByteString
strip bytes = dropWhileEnd isSpace (dropWhile isSpace bytes)

--- `takeWhile` and `dropWhile` at once.
span :: (Char -> Bool) -> ByteString -> (ByteString, ByteString)
span passes bytes = Bytes.span (passes . chr) bytes

--- Splits before the first character that passes a test.
break :: (Char -> Bool) -> ByteString -> (ByteString, ByteString)
break stops bytes = span (not . stops) bytes

--- The parts between the occurrences of a character. An empty byte string has none.
split :: Char -> ByteString -> [ByteString]
split separator bytes = Bytes.split (ord separator) bytes

--- The lines, without their newlines. A carriage return stays.
lines :: ByteString -> [ByteString]
lines bytes = ended newline bytes

newline :: ByteString
newline = singleton '\n'

--- The runs of characters that are no space.
words :: ByteString -> [ByteString]
words bytes = case dropWhile isSpace bytes of
  start | null start -> []
        | otherwise  -> case break isSpace start of (word, rest) -> word : words rest

--- The byte strings, each with a newline after it.
unlines :: [ByteString] -> ByteString
unlines parts = concat (Prelude.concatMap (\line -> [line, newline]) parts)

--- The byte strings, with a space between each two.
unwords :: [ByteString] -> ByteString
unwords parts = intercalate (singleton ' ') parts

--- Whether the byte string has this character.
elem :: Char -> ByteString -> Bool
elem c bytes = Bytes.elem (ord c) bytes

--- The characters that pass a test.
filter :: (Char -> Bool) -> ByteString -> ByteString
filter passes bytes = Bytes.filter (passes . chr) bytes

--- The character at an index, counted from 0. One that is out of range is an error.
index :: ByteString -> Int -> Char
index bytes at = chr (Bytes.index bytes at)

--- The index of the first occurrence of a character.
elemIndex :: Char -> ByteString -> Maybe Int
elemIndex c bytes = Bytes.elemIndex (ord c) bytes

--- How often a character occurs.
count :: Char -> ByteString -> Int
count c bytes = Bytes.count (ord c) bytes

--- The decimal integer at the start, perhaps after a `+` or a `-`, and the rest.
readInt :: ByteString -> Maybe (Int, ByteString)
readInt bytes = case uncons bytes of
  Just ('-', rest) -> natural negate rest
  Just ('+', rest) -> natural id rest
  _                -> natural id bytes
 where
  natural :: (Int -> Int) -> ByteString -> Maybe (Int, ByteString)
  natural withSign start = case span isDigit start of
    (digits, rest)
      | null digits        -> Nothing
      | length digits > 40 -> Just (withSign (digitsValue 10 (unpack digits)), rest)
      | otherwise          -> let n = withSign (foldl' (\sofar c -> sofar * 10 + digitValue c) 0 digits) in n `seq` Just (n, rest)

--- `hGetLine` on standard input.
getLine :: IO ByteString
getLine = hGetLine stdin

--- Writes bytes and a newline.
hPutStrLn :: Handle -> ByteString -> IO ()
hPutStrLn handle bytes = hPut handle bytes >> hPutChar handle '\n'

--- `hPutStrLn` on standard output.
putStrLn :: ByteString -> IO ()
putStrLn bytes = hPutStrLn stdout bytes

--- Runs a step for each line of a file, in constant space. Each result is evaluated, and goes to the next step. A line
--- comes without its newline, and with every other byte.
foldLines :: (a -> ByteString -> IO a) -> a -> FilePath -> IO a
foldLines step start path = withFile path ReadMode (hFoldLines step start)

--- `foldLines` for what is left of a handle's input.
hFoldLines :: (a -> ByteString -> IO a) -> a -> Handle -> IO a
hFoldLines step start handle = foldRawLines False (\sofar _ line -> step sofar $! withoutLast 10 line) start handle
