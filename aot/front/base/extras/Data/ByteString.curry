--- Byte strings, and reading and writing them unchanged. Import it qualified.
---
--- A byte is an `Int` from 0 to 255. Of any other, the lowest eight bits are stored. A part of a byte string shares its
--- bytes, and so keeps all of them; `copy` lets the others go.

module Data.ByteString
  ( ByteString, empty, singleton, pack, unpack, cons, snoc, append, uncons, unsnoc, head, last, tail, init, null, length
  , map, reverse, intercalate, foldl, foldl', foldr, concat, concatMap, any, all, replicate
  , take, takeEnd, drop, dropEnd, splitAt, takeWhile, dropWhile, dropWhileEnd, span, break, split, splitWith
  , isPrefixOf, isSuffixOf, isInfixOf, stripPrefix, stripSuffix, breakSubstring
  , elem, find, filter, index, indexMaybe, elemIndex, elemIndexEnd, findIndex, count, zipWith, copy
  , readFile, writeFile, appendFile, hGet, hGetSome, hGetContents, hGetLine, hPut, hPutStr, getContents, putStr
  ) where

import Internal.Bytes
import Internal.Slices
import System.IO (IOMode (..), openFile, stdin, stdout)

--- No byte.
empty :: ByteString
empty = pack []

--- One byte.
singleton :: Int -> ByteString
singleton byte = ensureNotFree byte `seq` prim_packItems byteSort [byte]

--- The bytes of a list, all of which is evaluated.
pack :: [Int] -> ByteString
pack bytes = packed byteSort bytes

--- The bytes as a list, as they are needed.
unpack :: ByteString -> [Int]
unpack bytes = bytesOf bytes

--- A copy with a byte in front.
cons :: Int -> ByteString -> ByteString
cons byte bytes = append (singleton byte) bytes

--- A copy with a byte at the end.
snoc :: ByteString -> Int -> ByteString
snoc bytes byte = append bytes (singleton byte)

--- One byte string after another.
append :: ByteString -> ByteString -> ByteString
append left right = mappend left right

--- The first byte and the others, if there is any.
uncons :: ByteString -> Maybe (Int, ByteString)
uncons bytes = if null bytes then Nothing else let byte = head bytes in byte `seq` Just (byte, drop 1 bytes)

--- All but the last byte, and that one, if there is any.
unsnoc :: ByteString -> Maybe (ByteString, Int)
unsnoc bytes = if null bytes then Nothing else Just (dropEnd 1 bytes, last bytes)

--- The first byte. An empty byte string is an error.
head :: ByteString -> Int
head bytes = index bytes 0

--- The last byte. An empty byte string is an error.
last :: ByteString -> Int
last bytes = index bytes (length bytes - 1)

--- All but the first byte. An empty byte string is an error.
tail :: ByteString -> ByteString
tail bytes = if null bytes then error "an empty byte string has no `tail`" else drop 1 bytes

--- All but the last byte. An empty byte string is an error.
init :: ByteString -> ByteString
init bytes = if null bytes then error "an empty byte string has no `init`" else dropEnd 1 bytes

--- Whether there is no byte.
null :: ByteString -> Bool
null bytes = length bytes == 0

--- The number of bytes.
length :: ByteString -> Int
length bytes = prim_length bytes

--- A function of each byte.
map :: (Int -> Int) -> ByteString -> ByteString
map f bytes = pack (Prelude.map f (unpack bytes))

--- The bytes from last to first.
reverse :: ByteString -> ByteString
reverse bytes = pack [index bytes (length bytes - distance) | distance <- [1 .. length bytes]]

--- The byte strings, with a separator between each two.
intercalate :: ByteString -> [ByteString] -> ByteString
intercalate separator parts = concat (interspersed separator parts)

--- Combines the bytes from the left.
foldl :: (a -> Int -> a) -> a -> ByteString -> a
foldl step start bytes = Prelude.foldl step start (unpack bytes)

--- Combines the bytes from the left, and evaluates each result at once.
foldl' :: (a -> Int -> a) -> a -> ByteString -> a
foldl' step start bytes = foldStrictly step start (unpack bytes)

--- Combines the bytes from the right.
foldr :: (Int -> a -> a) -> a -> ByteString -> a
foldr step end bytes = Prelude.foldr step end (unpack bytes)

--- All byte strings, one after another.
concat :: [ByteString] -> ByteString
concat parts = mconcat parts

--- The byte strings that a function gives for the bytes, one after another.
concatMap :: (Int -> ByteString) -> ByteString -> ByteString
concatMap f bytes = pack (Prelude.concatMap (unpack . f) (unpack bytes))

--- Whether some byte passes a test.
any :: (Int -> Bool) -> ByteString -> Bool
any passes bytes = not (all (not . passes) bytes)

--- Whether every byte passes a test.
all :: (Int -> Bool) -> ByteString -> Bool
all passes bytes = endOfRun passes bytes == length bytes

endOfRun :: (Int -> Bool) -> ByteString -> Int
endOfRun passes bytes = firstFailing (\at -> passes $! index bytes at) 0 (length bytes)

--- So many times one byte. It is empty unless the number is positive.
replicate :: Int -> Int -> ByteString
replicate times byte = prim_repeatItems times (singleton byte)

--- At most so many of the first bytes.
take :: Int -> ByteString -> ByteString
take wanted bytes = before wanted bytes

--- At most so many of the last bytes.
takeEnd :: Int -> ByteString -> ByteString
takeEnd wanted bytes = from (length bytes - wanted) bytes

--- All but so many of the first bytes.
drop :: Int -> ByteString -> ByteString
drop unwanted bytes = from unwanted bytes

--- All but so many of the last bytes.
dropEnd :: Int -> ByteString -> ByteString
dropEnd unwanted bytes = before (length bytes - unwanted) bytes

--- `take` and `drop` at once.
splitAt :: Int -> ByteString -> (ByteString, ByteString)
splitAt wanted bytes = cutAt wanted bytes

--- The first bytes, as far as they pass a test.
takeWhile :: (Int -> Bool) -> ByteString -> ByteString
takeWhile passes bytes = take (endOfRun passes bytes) bytes

--- What `takeWhile` leaves.
dropWhile :: (Int -> Bool) -> ByteString -> ByteString
dropWhile passes bytes = drop (endOfRun passes bytes) bytes

--- Without the last bytes, as far as they pass a test.
dropWhileEnd :: (Int -> Bool) -> ByteString -> ByteString
dropWhileEnd passes bytes =
  dropEnd (firstFailing (\distance -> passes (index bytes (length bytes - 1 - distance))) 0 (length bytes)) bytes

--- `takeWhile` and `dropWhile` at once.
span :: (Int -> Bool) -> ByteString -> (ByteString, ByteString)
span passes bytes = splitAt (endOfRun passes bytes) bytes

--- Splits before the first byte that passes a test.
break :: (Int -> Bool) -> ByteString -> (ByteString, ByteString)
break stops bytes = span (not . stops) bytes

--- The parts between the occurrences of a byte. An empty byte string has none.
split :: Int -> ByteString -> [ByteString]
split separator bytes = if null bytes then [] else parts bytes
  where
    parts remaining = case findByte separator remaining of
      found | found < 0 -> [remaining]
            | otherwise -> let part = before found remaining in part `seq` part : parts (from (found + 1) remaining)

--- The parts between the bytes that pass a test. An empty byte string has none.
splitWith :: (Int -> Bool) -> ByteString -> [ByteString]
splitWith separates bytes = if null bytes then [] else parts bytes
  where
    parts remaining = case break separates remaining of
      (part, rest) -> part : if null rest then [] else parts (drop 1 rest)

--- Whether the second byte string starts with the first.
isPrefixOf :: ByteString -> ByteString -> Bool
isPrefixOf prefix bytes = startsWith prefix bytes

--- Whether the second byte string ends with the first.
isSuffixOf :: ByteString -> ByteString -> Bool
isSuffixOf suffix bytes = endsWith suffix bytes

--- Whether the first byte string occurs in the second.
isInfixOf :: ByteString -> ByteString -> Bool
isInfixOf needle bytes = prim_findBytes needle bytes >= 0

--- What follows a prefix, if the byte string has that.
stripPrefix :: ByteString -> ByteString -> Maybe ByteString
stripPrefix prefix bytes = withoutPrefix prefix bytes

--- What comes before a suffix, if the byte string has that.
stripSuffix :: ByteString -> ByteString -> Maybe ByteString
stripSuffix suffix bytes = withoutSuffix suffix bytes

--- What comes before the first occurrence of a needle, and the rest.
breakSubstring :: ByteString -> ByteString -> (ByteString, ByteString)
breakSubstring needle bytes = cutAtFirst needle bytes

--- Whether the byte string has this byte.
elem :: Int -> ByteString -> Bool
elem byte bytes = findByte byte bytes >= 0

--- The first byte that passes a test.
find :: (Int -> Bool) -> ByteString -> Maybe Int
find passes bytes = fmap (index bytes) (findIndex passes bytes)

--- The bytes that pass a test.
filter :: (Int -> Bool) -> ByteString -> ByteString
filter passes bytes = pack (Prelude.filter passes (unpack bytes))

--- The byte at an index, counted from 0. One that is out of range is an error.
index :: ByteString -> Int -> Int
index bytes at = prim_itemByte bytes at

--- The byte at an index, if there is one.
indexMaybe :: ByteString -> Int -> Maybe Int
indexMaybe bytes at = if at >= 0 && at < length bytes then Just $! index bytes at else Nothing

--- The index of the first occurrence of a byte.
elemIndex :: Int -> ByteString -> Maybe Int
elemIndex byte bytes = unlessNegative (findByte byte bytes)

--- The index of the last occurrence of a byte.
elemIndexEnd :: Int -> ByteString -> Maybe Int
elemIndexEnd byte bytes = unlessNegative (prim_findLastBytes (singleton byte) bytes)

unlessNegative :: Int -> Maybe Int
unlessNegative found = if found < 0 then Nothing else Just found

--- The index of the first byte that passes a test.
findIndex :: (Int -> Bool) -> ByteString -> Maybe Int
findIndex passes bytes = let at = endOfRun (not . passes) bytes in if at < length bytes then Just at else Nothing

--- How often a byte occurs.
count :: Int -> ByteString -> Int
count wanted bytes = foldl' (\sofar byte -> if byte == wanted then sofar + 1 else sofar) 0 bytes

--- A function of the bytes at each index that both have.
zipWith :: (Int -> Int -> a) -> ByteString -> ByteString -> [a]
zipWith f left right = Prelude.zipWith f (unpack left) (unpack right)

--- A copy, which does not keep the rest of a byte string that this is a part of.
copy :: ByteString -> ByteString
copy bytes = concat [bytes]

--- All of a file, read at once.
readFile :: FilePath -> IO ByteString
readFile path = openFile path ReadMode >>= hGetContents

--- Replaces the content of a file.
writeFile :: FilePath -> ByteString -> IO ()
writeFile path bytes = writeWhole 1 path bytes

--- Adds to the end of a file.
appendFile :: FilePath -> ByteString -> IO ()
appendFile path bytes = writeWhole 2 path bytes

--- So many bytes, or fewer if the input ends before. A negative number is an error.
hGet :: Handle -> Int -> IO ByteString
hGet handle wanted = readBetween handle wanted wanted

--- At most so many bytes. It waits only for the first, and gives none only at the end of the input. A negative number
--- is an error.
hGetSome :: Handle -> Int -> IO ByteString
hGetSome handle most = readBetween handle (min 1 most) most

readBetween :: Handle -> Int -> Int -> IO ByteString
readBetween (Handle handle) least most
  | most < 0  = ioError (IOError ("cannot read " ++ show most ++ " bytes"))
  | otherwise = IO (\_ -> finish (prim_getBytes handle False least most))

--- Reads to the end at once, and closes the handle.
hGetContents :: Handle -> IO ByteString
hGetContents handle = readToEnd False handle

--- The next line, without its newline. The end of the input is an error.
hGetLine :: Handle -> IO ByteString
hGetLine handle = requireLine False handle

--- Writes bytes.
hPut :: Handle -> ByteString -> IO ()
hPut handle bytes = writeBytes handle bytes

--- The same as `hPut`.
hPutStr :: Handle -> ByteString -> IO ()
hPutStr handle bytes = hPut handle bytes

--- `hGetContents` on standard input.
getContents :: IO ByteString
getContents = hGetContents stdin

--- `hPut` on standard output.
putStr :: ByteString -> IO ()
putStr bytes = hPut stdout bytes
