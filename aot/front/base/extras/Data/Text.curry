--- Texts: sequences of characters, held as UTF-8. Import it qualified.
---
--- A part of a text shares its bytes, and so keeps all of them; `copy` lets the others go. Counting or skipping
--- characters takes time for each. A surrogate becomes U+FFFD when it is packed.

module Data.Text
  ( Text, pack, unpack, singleton, empty, cons, snoc, append, uncons, unsnoc, head, last, tail, init, null, length
  , map, intercalate, intersperse, reverse, replace, toLower, toUpper, justifyLeft, justifyRight, center
  , foldl, foldl', foldr, concat, concatMap, any, all, replicate
  , take, takeEnd, drop, dropEnd, takeWhile, takeWhileEnd, dropWhile, dropWhileEnd, dropAround, strip, stripStart, stripEnd
  , splitAt, span, break, breakOn, breakOnEnd, groupBy, group, splitOn, split, chunksOf, lines, words, unlines, unwords
  , isPrefixOf, isSuffixOf, isInfixOf, stripPrefix, stripSuffix, filter, find, elem, partition
  , index, findIndex, count, zip, copy
  ) where

import qualified Data.List as List
import Internal.Bytes
import Internal.Slices

--- The text of a string, all of which is evaluated.
pack :: String -> Text
pack string = packed textSort string

--- The characters, as they are needed.
unpack :: Text -> String
unpack text = charsFrom 0 text

--- The text of one character.
singleton :: Char -> Text
singleton c = ensureNotFree c `seq` prim_packItems textSort [c]

--- The text of no character.
empty :: Text
empty = pack ""

--- A copy with a character in front.
cons :: Char -> Text -> Text
cons c text = append (singleton c) text

--- A copy with a character at the end.
snoc :: Text -> Char -> Text
snoc text c = append text (singleton c)

--- One text after another.
append :: Text -> Text -> Text
append left right = mappend left right

--- The first character and the others, if there is any.
uncons :: Text -> Maybe (Char, Text)
uncons text
  | null text = Nothing
  | otherwise = let { c = charAt text 0; rest = from (nextChar text 0) text } in c `seq` rest `seq` Just (c, rest)

--- All but the last character, and that one, if there is any.
unsnoc :: Text -> Maybe (Text, Char)
unsnoc text
  | null text = Nothing
  | otherwise = let start = previousChar text (prim_length text) in Just (before start text, charAt text start)

--- The first character. An empty text is an error.
head :: Text -> Char
head text = if null text then error "an empty text has no `head`" else charAt text 0

--- The last character. An empty text is an error.
last :: Text -> Char
last text = maybe (error "an empty text has no `last`") snd (unsnoc text)

--- All but the first character. An empty text is an error.
tail :: Text -> Text
tail text = if null text then error "an empty text has no `tail`" else from (nextChar text 0) text

--- All but the last character. An empty text is an error.
init :: Text -> Text
init text = maybe (error "an empty text has no `init`") fst (unsnoc text)

--- Whether there is no character.
null :: Text -> Bool
null text = prim_length text == 0

--- The number of characters.
length :: Text -> Int
length text = counted 0 0
  where
    counted :: Int -> Int -> Int
    counted sofar at = if at >= prim_length text then sofar else (counted $! sofar + 1) (nextChar text at)

--- A function of each character.
map :: (Char -> Char) -> Text -> Text
map f text = pack (Prelude.map f (unpack text))

--- The texts, with a separator between each two.
intercalate :: Text -> [Text] -> Text
intercalate separator texts = concat (interspersed separator texts)

--- The characters, with a separator between each two.
intersperse :: Char -> Text -> Text
intersperse separator text = pack (interspersed separator (unpack text))

--- The characters from last to first.
reverse :: Text -> Text
reverse text = pack (downFrom (prim_length text))
  where
    downFrom end = if end == 0 then [] else let start = previousChar text end in charAt text start : downFrom start

--- `replace old new` replaces each occurrence, from left to right. An empty `old` is an error.
replace :: Text -> Text -> Text -> Text
replace old new text = intercalate new (splitOn old text)

--- In lower case, by the rules of Unicode.
toLower :: Text -> Text
toLower text = prim_convertText 1 text

--- In upper case, by the rules of Unicode.
toUpper :: Text -> Text
toUpper text = prim_convertText 2 text

--- Filled up to a width on the right.
justifyLeft :: Int -> Char -> Text -> Text
justifyLeft width filler text = append text (replicate (width - length text) (singleton filler))

--- Filled up to a width on the left.
justifyRight :: Int -> Char -> Text -> Text
justifyRight width filler text = append (replicate (width - length text) (singleton filler)) text

--- Filled up to a width on both sides. An odd filler goes to the left.
center :: Int -> Char -> Text -> Text
center width filler text = justifyRight width filler (justifyLeft ((width + length text) `div` 2) filler text)

--- Combines the characters from the left.
foldl :: (a -> Char -> a) -> a -> Text -> a
foldl step start text = Prelude.foldl step start (unpack text)

--- Combines the characters from the left, and evaluates each result at once.
foldl' :: (a -> Char -> a) -> a -> Text -> a
foldl' step start text = foldStrictly step start (unpack text)

--- Combines the characters from the right.
foldr :: (Char -> a -> a) -> a -> Text -> a
foldr step end text = Prelude.foldr step end (unpack text)

--- All texts, one after another.
concat :: [Text] -> Text
concat texts = mconcat texts

--- The texts that a function gives for the characters, one after another.
concatMap :: (Char -> Text) -> Text -> Text
concatMap f text = pack (Prelude.concatMap (unpack . f) (unpack text))

--- Whether some character passes a test.
any :: (Char -> Bool) -> Text -> Bool
any passes text = not (all (not . passes) text)

--- Whether every character passes a test.
all :: (Char -> Bool) -> Text -> Bool
all passes text = endOfRun passes text == prim_length text

--- A text so many times over. It is empty unless the number is positive.
replicate :: Int -> Text -> Text
replicate times text = prim_repeatItems times text

--- At most so many of the first characters.
take :: Int -> Text -> Text
take wanted text = before (skipped wanted text) text

--- At most so many of the last characters.
takeEnd :: Int -> Text -> Text
takeEnd wanted text = from (skippedBack wanted text) text

--- All but so many of the first characters.
drop :: Int -> Text -> Text
drop unwanted text = from (skipped unwanted text) text

--- All but so many of the last characters.
dropEnd :: Int -> Text -> Text
dropEnd unwanted text = before (skippedBack unwanted text) text

-- The byte after so many characters from the start, and the byte before so many from the end.
skipped, skippedBack :: Int -> Text -> Int
skipped chars text = go chars 0
  where
    go :: Int -> Int -> Int
    go left at = if left <= 0 || at >= prim_length text then at else go (left - 1) (nextChar text at)
skippedBack chars text = go chars (prim_length text)
  where
    go :: Int -> Int -> Int
    go left at = if left <= 0 || at <= 0 then at else go (left - 1) (previousChar text at)

-- The byte after the first characters that pass a test, and the byte before the last that do.
endOfRun, startOfLastRun :: (Char -> Bool) -> Text -> Int
endOfRun passes text = go 0
  where
    size = prim_length text
    go :: Int -> Int
    go at
      | at >= size = at
      | otherwise  = case prim_itemByte text at of
          lead | lead < 128 -> if passes (chr lead) then go (at + 1) else at
               | otherwise  -> if passes (wideCharAt text at lead) then go (nextChar text at) else at
startOfLastRun passes text = go (prim_length text)
  where
    go :: Int -> Int
    go end
      | end == 0  = 0
      | otherwise = let start = previousChar text end in if passes (charAt text start) then go start else end

--- The first characters, as far as they pass a test.
takeWhile :: (Char -> Bool) -> Text -> Text
takeWhile passes text = before (endOfRun passes text) text

--- The last characters, as far as they pass a test.
takeWhileEnd :: (Char -> Bool) -> Text -> Text
takeWhileEnd passes text = from (startOfLastRun passes text) text

--- What `takeWhile` leaves.
dropWhile :: (Char -> Bool) -> Text -> Text
dropWhile passes text = from (endOfRun passes text) text

--- What `takeWhileEnd` leaves.
dropWhileEnd :: (Char -> Bool) -> Text -> Text
dropWhileEnd passes text = before (startOfLastRun passes text) text

--- `dropWhile` and `dropWhileEnd` at once.
dropAround :: (Char -> Bool) -> Text -> Text
dropAround passes text = dropWhileEnd passes (dropWhile passes text)

--- Without space at either end.
strip :: Text -> Text
strip text = dropAround isSpace text

--- Without space at the start.
stripStart :: Text -> Text
stripStart text = dropWhile isSpace text

--- Without space at the end.
stripEnd :: Text -> Text
stripEnd text = dropWhileEnd isSpace text

--- `take` and `drop` at once.
splitAt :: Int -> Text -> (Text, Text)
splitAt chars text = cutAt (skipped chars text) text

--- `takeWhile` and `dropWhile` at once.
span :: (Char -> Bool) -> Text -> (Text, Text)
span passes text = cutAt (endOfRun passes text) text

--- Splits before the first character that passes a test.
break :: (Char -> Bool) -> Text -> (Text, Text)
break stops text = span (not . stops) text

--- What comes before the first occurrence of a needle, and the rest. An empty needle is an error.
breakOn :: Text -> Text -> (Text, Text)
breakOn needle text = cutAtFirst (searchable needle) text

--- What comes up to the end of the last occurrence of a needle, and the rest. An empty needle is an error.
breakOnEnd :: Text -> Text -> (Text, Text)
breakOnEnd needle text = case prim_findLastBytes (searchable needle) text of
  found -> cutAt (if found < 0 then 0 else found + prim_length needle) text

searchable :: Text -> Text
searchable needle = if null needle then error "cannot search for an empty text" else needle

--- The runs of characters that are related to the first of their run.
groupBy :: (Char -> Char -> Bool) -> Text -> [Text]
groupBy related text = case uncons text of
  Nothing        -> []
  Just (c, rest) -> case cutAt (nextChar text 0 + endOfRun (related c) rest) text of
    (run, later) -> run : groupBy related later

--- The runs of equal characters.
group :: Text -> [Text]
group text = groupBy (==) text

--- The parts between the occurrences of a needle. There is one more than there are of those. An empty needle is an
--- error.
splitOn :: Text -> Text -> [Text]
splitOn needle text = separated (searchable needle) text

--- The parts between the characters that pass a test.
split :: (Char -> Bool) -> Text -> [Text]
split separates text = case break separates text of
  (part, rest) -> part : if null rest then [] else split separates (tail rest)

--- Parts of so many characters, and a shorter one for what is left.
chunksOf :: Int -> Text -> [Text]
chunksOf chars text
  | chars <= 0 || null text = []
  | otherwise               = case splitAt chars text of (chunk, rest) -> chunk : chunksOf chars rest

--- The lines, without their newlines. A carriage return stays.
lines :: Text -> [Text]
lines text = ended newline text

newline :: Text
newline = singleton '\n'

--- The runs of characters that are no space.
words :: Text -> [Text]
words text = case stripStart text of
  start | null start -> []
        | otherwise  -> case break isSpace start of (word, rest) -> word : words rest

--- The texts, each with a newline after it.
unlines :: [Text] -> Text
unlines texts = concat (Prelude.concatMap (\line -> [line, newline]) texts)

--- The texts, with a space between each two.
unwords :: [Text] -> Text
unwords texts = intercalate (singleton ' ') texts

--- Whether the second text starts with the first.
isPrefixOf :: Text -> Text -> Bool
isPrefixOf prefix text = startsWith prefix text

--- Whether the second text ends with the first.
isSuffixOf :: Text -> Text -> Bool
isSuffixOf suffix text = endsWith suffix text

--- Whether the first text occurs in the second.
isInfixOf :: Text -> Text -> Bool
isInfixOf needle text = prim_findBytes needle text >= 0

--- What follows a prefix, if the text has that.
stripPrefix :: Text -> Text -> Maybe Text
stripPrefix prefix text = withoutPrefix prefix text

--- What comes before a suffix, if the text has that.
stripSuffix :: Text -> Text -> Maybe Text
stripSuffix suffix text = withoutSuffix suffix text

--- The characters that pass a test.
filter :: (Char -> Bool) -> Text -> Text
filter passes text = pack (Prelude.filter passes (unpack text))

--- The first character that passes a test.
find :: (Char -> Bool) -> Text -> Maybe Char
find passes text = List.find passes (unpack text)

--- Whether the text has this character.
elem :: Char -> Text -> Bool
elem c text = any (== c) text

--- The characters that pass a test, and the others.
partition :: (Char -> Bool) -> Text -> (Text, Text)
partition passes text = case List.partition passes (unpack text) of (yes, no) -> (pack yes, pack no)

--- The character at an index, counted from 0. One that is out of range is an error.
index :: Text -> Int -> Char
index text wanted
  | wanted >= 0 && at < prim_length text = charAt text at
  | otherwise                            = error ("the index " ++ show wanted ++ " is out of range: the length is " ++ show (length text))
  where
    at = skipped wanted text

--- The index of the first character that passes a test.
findIndex :: (Char -> Bool) -> Text -> Maybe Int
findIndex passes text = List.findIndex passes (unpack text)

--- How often a needle occurs, with no overlap. An empty needle is an error.
count :: Text -> Text -> Int
count needle text = foldStrictly (\sofar _ -> sofar + 1) (-1) (splitOn needle text)

--- The pairs of the characters at each index that both texts have.
zip :: Text -> Text -> [(Char, Char)]
zip left right = Prelude.zip (unpack left) (unpack right)

--- A copy, which does not keep the rest of a text that this is a part of.
copy :: Text -> Text
copy text = concat [text]
