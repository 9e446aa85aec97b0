-- The types `Text` and `ByteString`, and what is the same for both since it works on bytes.

module Internal.Bytes where

import Internal.Slices

--- A sequence of characters, held as UTF-8.
external data Text

--- A sequence of bytes, each an `Int` from 0 to 255.
external data ByteString

instance Data Text where
  left === right = sameBytes left right
  aValue = packed textSort (aValue :: String)

instance Eq Text where
  left == right = sameBytes left right

instance Ord Text where
  compare left right = compareBytes left right
  left <= right = prim_compareBytes left right <= 0

instance Show Text where
  showsPrec _ text = showList (charsFrom 0 text)

instance Read Text where
  readsPrec _ input = [(packed textSort (string :: String), rest) | (string, rest) <- reads input]

instance Monoid Text where
  mempty = packed textSort ""
  mappend left right = appended textSort left right
  mconcat texts = joined textSort texts

instance Data ByteString where
  left === right = sameBytes left right
  aValue = packed byteSort (anyBytes aValue)

anyBytes :: [()] -> [Int]
anyBytes places = map (\_ -> anyOf [0 .. 255]) places

instance Eq ByteString where
  left == right = sameBytes left right

instance Ord ByteString where
  compare left right = compareBytes left right
  left <= right = prim_compareBytes left right <= 0

instance Show ByteString where
  showsPrec _ bytes = showList (map chr (bytesOf bytes))

instance Read ByteString where
  readsPrec _ input = [(packed byteSort (map ord string), rest) | (string, rest) <- reads input]

instance Monoid ByteString where
  mempty = packed byteSort ""
  mappend left right = appended byteSort left right
  mconcat parts = joined byteSort parts

prim_compareBytes, prim_findLastBytes :: s -> s -> Int
prim_compareBytes external
prim_findLastBytes external

prim_findBytes :: needle -> s -> Int
prim_findBytes external

-- The index of the first occurrence of the lowest byte of a number, or -1.
findByte :: Int -> s -> Int
findByte byte bytes = prim_findBytes (byte `mod` 256) bytes

prim_firstInvalidByte :: s -> Int
prim_firstInvalidByte external

prim_convertText :: Int -> s -> Text
prim_convertText external

prim_getBytes :: Int -> Bool -> Int -> Int -> ByteString
prim_getBytes external

prim_getByteLine :: Int -> Bool -> ByteString
prim_getByteLine external

prim_putBytes :: Int -> s -> ()
prim_putBytes external

-- A few bytes are compared here, which is quicker than asking the machine.
sameBytes :: s -> s -> Bool
sameBytes left right
  | size /= prim_length right = False
  | size > 8                  = prim_compareBytes left right == 0
  | otherwise                 = firstFailing (\index -> prim_itemByte left index == prim_itemByte right index) 0 size == size
  where
    size = prim_length left

compareBytes :: s -> s -> Ordering
compareBytes left right = compare (prim_compareBytes left right) 0

appended :: Int -> s -> s -> s
appended sort left right
  | prim_length left == 0  = ensureNotFree right
  | prim_length right == 0 = left
  | otherwise              = prim_joinItems sort [right, left]

bytesOf :: s -> [Int]
bytesOf bytes = itemsBetween (prim_itemByte bytes) 0 (prim_length bytes)

-- The bytes before an index, and those from it on.
before, from :: Int -> s -> s
before index bytes = prim_subslice bytes 0 index
from index bytes = prim_subslice bytes index (prim_length bytes)

cutAt :: Int -> s -> (s, s)
cutAt index bytes = let { front = before index bytes; back = from index bytes } in front `seq` back `seq` (front, back)

startsWith, endsWith :: s -> s -> Bool
startsWith prefix bytes =
  prim_length prefix <= prim_length bytes && sameBytes prefix (before (prim_length prefix) bytes)
endsWith suffix bytes =
  prim_length suffix <= prim_length bytes && sameBytes suffix (from (prim_length bytes - prim_length suffix) bytes)

withoutPrefix, withoutSuffix :: s -> s -> Maybe s
withoutPrefix prefix bytes = if startsWith prefix bytes then Just $! from (prim_length prefix) bytes else Nothing
withoutSuffix suffix bytes =
  if endsWith suffix bytes then Just $! before (prim_length bytes - prim_length suffix) bytes else Nothing

-- The bytes before the first occurrence of a needle, and the rest.
cutAtFirst :: s -> s -> (s, s)
cutAtFirst needle bytes = case prim_findBytes needle bytes of
  found -> cutAt (if found < 0 then prim_length bytes else found) bytes

-- The parts between the occurrences of a separator, which is not empty.
separated :: s -> s -> [s]
separated separator bytes = case prim_findBytes separator bytes of
  found | found < 0 -> [bytes]
        | otherwise -> let part = before found bytes in
                       part `seq` part : separated separator (from (found + prim_length separator) bytes)

-- The same for an ending, which the last part need not have.
ended :: s -> s -> [s]
ended ending bytes
  | prim_length bytes == 0 = []
  | otherwise              = case cutAtFirst ending bytes of
      (part, rest) -> part : ended ending (from (prim_length ending) rest)

interspersed :: a -> [a] -> [a]
interspersed separator items = case items of
  []     -> []
  x : xs -> x : concatMap (\later -> [separator, later]) xs

-- The character that starts at a byte of a text.
charAt :: Text -> Int -> Char
charAt text index = let lead = prim_itemByte text index in if lead < 128 then chr lead else wideCharAt text index lead

wideCharAt :: Text -> Int -> Int -> Char
wideCharAt text index lead
  | lead < 224 = chr ((lead - 192) * 64 + later 1)
  | lead < 240 = chr (((lead - 224) * 64 + later 1) * 64 + later 2)
  | otherwise  = chr ((((lead - 240) * 64 + later 1) * 64 + later 2) * 64 + later 3)
  where
    later distance = prim_itemByte text (index + distance) - 128

-- Where the next character starts, and the one before.
nextChar, previousChar :: Text -> Int -> Int
nextChar text index = case prim_itemByte text index of
  lead | lead < 128 -> index + 1
       | lead < 224 -> index + 2
       | lead < 240 -> index + 3
       | otherwise  -> index + 4
previousChar text index = if isLaterByte (prim_itemByte text (index - 1)) then previousChar text (index - 1) else index - 1

charsFrom :: Int -> Text -> String
charsFrom index text
  | index >= prim_length text = []
  | otherwise = let c = charAt text index in c `seq` c : charsFrom (nextChar text index) text

-- The text of some bytes, or else the index of the first byte that is not UTF-8.
decoded :: ByteString -> Either Int Text
decoded bytes = case prim_firstInvalidByte bytes of
  fault -> if fault < 0 then Right $! prim_withSort textSort bytes else Left fault

-- Says where the UTF-8 of some input, whose first line has this number, goes wrong.
notUtf8 :: String -> Int -> ByteString -> Int -> String
notUtf8 source firstLine bytes fault =
  source ++ " is not UTF-8: line " ++ show (firstLine + length earlier - 1) ++ " has " ++ show (prim_itemByte bytes fault)
    ++ " as its byte " ++ show (prim_length (foldl (\_ line -> line) bytes earlier) + 1)
  where
    earlier = separated (packed byteSort [10 :: Int]) (before fault bytes)

-- All that is left of a handle's input. The handle is then closed.
readToEnd :: Bool -> Handle -> IO ByteString
readToEnd isText (Handle handle) = IO (\_ -> case finish (prim_getBytes handle isText unlimited unlimited) of
  Done bytes -> prim_closeHandle handle `seq` Done bytes)
  where
    unlimited = 2 ^ (60 :: Int)

-- The next line with its ending. It is empty only at the end of the input.
readLine :: Bool -> Handle -> IO ByteString
readLine isText (Handle handle) = IO (\_ -> finish (prim_getByteLine handle isText))

-- The same without its newline. The end of the input is an error.
requireLine :: Bool -> Handle -> IO ByteString
requireLine isText handle = readLine isText handle >>= \line ->
                            if prim_length line == 0 then ioError (IOError "cannot read past the end of the input") else return $! withoutLast 10 line

-- Without its last byte, if it ends with this one.
withoutLast :: Int -> s -> s
withoutLast byte line = if final >= 0 && prim_itemByte line final == byte then before final line else line
  where
    final = prim_length line - 1

-- Runs a step for each line and its number, with a strict accumulator. A line comes with its ending.
foldRawLines :: Bool -> (a -> Int -> ByteString -> IO a) -> a -> Handle -> IO a
foldRawLines isText step start handle = next start 1
  where
    next sofar number = sofar `seq` number `seq` readLine isText handle >>= \line ->
                        if prim_length line == 0 then return sofar else step sofar number line >>= \later -> next later (number + 1)

writeBytes :: Handle -> s -> IO ()
writeBytes (Handle handle) bytes = IO (\_ -> finish (prim_putBytes handle bytes))

-- Writes a whole file in one of the modes of `openFile`. The bytes are computed before the file is touched.
writeWhole :: Int -> FilePath -> s -> IO ()
writeWhole mode path bytes = IO (\_ -> ensureNotFree bytes `seq` case finish (prim_openFile (groundString path) mode) of
  Done handle -> prim_putBytes handle bytes `seq` finish (prim_closeHandle handle))
