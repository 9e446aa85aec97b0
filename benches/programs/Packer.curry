-- Compresses a text of n words in three ways: by runs after a block sort, by moving to the front, and by Huffman's code.

import Data.List (elemIndex, group, insertBy, sort, sortBy, sum, tails)
import Data.Maybe (fromJust)

data Tree = Leaf Int | Fork Tree Tree

text :: Int -> String
text n = unwords [vocabulary !! (seed `div` 16 `mod` 12) | seed <- take n (iterate next 1)]
  where
    next seed = (seed * 48271 + 11) `mod` 2147483647
    vocabulary = words "the quick brown fox jumps over a lazy dog and then sleeps"

blocks :: Int -> [a] -> [[a]]
blocks size items = case splitAt size items of
  ([], _)       -> []
  (front, back) -> front : blocks size back

-- The last characters of the sorted rotations.
blockSort :: String -> String
blockSort block = map snd (sort (zip (map (take size) (tails (block ++ block))) (last' : take (size - 1) block)))
  where
    size  = length block
    last' = block !! (size - 1)

toFront :: String -> [Int]
toFront = go (' ' : ['a' .. 'z'])
  where
    go _     []       = []
    go order (c : cs) = fromJust (elemIndex c order) : go (c : filter (/= c) order) cs

runs :: [Int] -> [Int]
runs = concatMap (\same -> if length same > 2 then [27, head same, min 26 (length same)] else same) . group

huffman :: [Int] -> Tree
huffman symbols = join (sortBy lighter [(length same, Leaf (head same)) | same <- group (sort symbols)])
  where
    lighter a b = fst a <= fst b
    join trees = case trees of
      (m, a) : (n, b) : rest -> join (insertBy lighter (m + n, Fork a b) rest)
      _                      -> snd (head trees)

codes :: Tree -> [(Int, [Bool])]
codes (Leaf symbol)     = [(symbol, [])]
codes (Fork zeros ones) = [(symbol, bit : code) | (bit, side) <- [(False, zeros), (True, ones)], (symbol, code) <- codes side]

decode :: Tree -> [Bool] -> [Int]
decode whole = go whole
  where
    go (Leaf symbol)     bits         = symbol : if null bits then [] else go whole bits
    go (Fork _ _)        []           = []
    go (Fork zeros ones) (bit : bits) = go (if bit then ones else zeros) bits

packedSize :: String -> Int
packedSize block = if decode tree bits == symbols then length bits else error "the code is not sound"
  where
    symbols = runs (toFront (blockSort block))
    tree    = huffman symbols
    table   = codes tree
    bits    = concatMap (\symbol -> fromJust (lookup symbol table)) symbols

bench :: Int -> Int
bench n = sum (map packedSize (blocks 1000 (text n)))

main :: Int
main = bench 1
