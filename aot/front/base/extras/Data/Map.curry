--- Finite maps as trees that are balanced by size, with the interface of the package `containers`. Import it qualified.
---
--- Unlike in Haskell, a function that combines two values takes the old one first, or the one from the right.

module Data.Map
  ( Map (..), empty, singleton, fromList, insert, insertWith, insertList, insertListWith, delete, deleteAll, adjust
  , splitLookup, union, unionWith, difference, intersection, intersectionWith, foldrWithKey, mapWithKey, filterWithKey
  , size, null, member, lookup, findWithDefault, toList, keys, elems, sortWithMap, lookupMin, lookupMax, toPreOrderList
  ) where

import Internal.Slices (foldStrictly)

--- An empty map, or a key with its value, the size, and the maps of the smaller and the greater keys.
data Map k a = Tip | Bin k a Int (Map k a) (Map k a)
  deriving (Show, Read)

instance (Eq k, Eq a) => Eq (Map k a) where
  left == right = size left == size right && toList left == toList right

--- The map with no key.
empty :: Map k a
empty = Tip

--- The map of one key.
singleton :: k -> a -> Map k a
singleton key value = Bin key value 1 Tip Tip

--- The map of these entries. Of two with the same key, the later counts.
fromList :: Ord k => [(k, a)] -> Map k a
fromList entries = insertList entries Tip

--- Gives a key a value, in place of any that it has.
insert :: Ord k => k -> a -> Map k a -> Map k a
insert key value tree = case tree of
  Tip -> singleton key value
  Bin here old count smaller greater -> case compare key here of
    LT -> balanced here old (insert key value smaller) greater
    GT -> balanced here old smaller (insert key value greater)
    EQ -> Bin key value count smaller greater

--- Like `insert`, but if the key has a value, it gets `combine old new`.
insertWith :: Ord k => (a -> a -> a) -> k -> a -> Map k a -> Map k a
insertWith combine key value tree = case tree of
  Tip -> singleton key value
  Bin here old count smaller greater -> case compare key here of
    LT -> balanced here old (insertWith combine key value smaller) greater
    GT -> balanced here old smaller (insertWith combine key value greater)
    EQ -> Bin key (combine old value) count smaller greater

--- `insert` for each entry, from first to last.
insertList :: Ord k => [(k, a)] -> Map k a -> Map k a
insertList entries tree = foldStrictly (\sofar (key, value) -> insert key value sofar) tree entries

--- `insertWith` for each entry, from first to last.
insertListWith :: Ord k => (a -> a -> a) -> [(k, a)] -> Map k a -> Map k a
insertListWith combine entries tree = foldStrictly (\sofar (key, value) -> insertWith combine key value sofar) tree entries

--- Removes a key, if it is there.
delete :: Ord k => k -> Map k a -> Map k a
delete key tree = case tree of
  Tip -> Tip
  Bin here value _ smaller greater -> case compare key here of
    LT -> balanced here value (delete key smaller) greater
    GT -> balanced here value smaller (delete key greater)
    EQ -> merged smaller greater

--- Removes each of these keys.
deleteAll :: Ord k => [k] -> Map k a -> Map k a
deleteAll unwanted tree = foldStrictly (flip delete) tree unwanted

--- Applies a function to the value of a key, if it has one.
adjust :: Ord k => (a -> a) -> k -> Map k a -> Map k a
adjust f key tree = case tree of
  Tip -> Tip
  Bin here value count smaller greater -> case compare key here of
    LT -> node here value (adjust f key smaller) greater
    GT -> node here value smaller (adjust f key greater)
    EQ -> Bin here (f value) count smaller greater

--- The entries with smaller keys, the value of this key, and the entries with greater keys.
splitLookup :: Ord k => k -> Map k a -> (Map k a, Maybe a, Map k a)
splitLookup key tree = case tree of
  Tip -> (Tip, Nothing, Tip)
  Bin here value _ smaller greater -> case compare key here of
    LT -> case splitLookup key smaller of (below, found, above) -> (below, found, linked here value above greater)
    GT -> case splitLookup key greater of (below, found, above) -> (linked here value smaller below, found, above)
    EQ -> (smaller, Just value, greater)

--- The entries of both. Where both have a key, the left one's value counts.
union :: Ord k => Map k a -> Map k a -> Map k a
union left right = unionWith (\_ value -> value) left right

--- The entries of both. A key that both have gets `combine rightValue leftValue`.
unionWith :: Ord k => (a -> a -> a) -> Map k a -> Map k a -> Map k a
unionWith combine left right = case left of
  Tip -> right
  Bin key value _ smaller greater
    | null right -> left
    | otherwise  -> case splitLookup key right of
        (below, found, above) ->
          let link chosen = linked key chosen (unionWith combine smaller below) (unionWith combine greater above)
          in maybe (link value) (\other -> link (combine other value)) found

--- The entries of the left map whose keys the right one does not have.
difference :: Ord k => Map k a -> Map k b -> Map k a
difference left right = case right of
  Bin key _ _ smaller greater | not (null left) -> case splitLookup key left of
    (below, _, above) -> merged (difference below smaller) (difference above greater)
  _ -> left

--- The entries of the left map whose keys the right one has too.
intersection :: Ord k => Map k a -> Map k a -> Map k a
intersection left right = intersectionWith const left right

--- The keys that both have, each with `combine leftValue rightValue`.
intersectionWith :: Ord k => (a -> b -> c) -> Map k a -> Map k b -> Map k c
intersectionWith combine left right = case right of
  Bin key other _ smaller greater | not (null left) -> case splitLookup key left of
    (below, found, above) -> maybe merged (\value -> linked key (combine value other)) found
      (intersectionWith combine below smaller) (intersectionWith combine above greater)
  _ -> Tip

--- Combines the entries from the greatest key down.
foldrWithKey :: (k -> a -> b -> b) -> b -> Map k a -> b
foldrWithKey step end tree = case tree of
  Tip                             -> end
  Bin key value _ smaller greater -> foldrWithKey step (step key value (foldrWithKey step end greater)) smaller

--- Replaces each value by a function of its key and itself.
mapWithKey :: (k -> a -> b) -> Map k a -> Map k b
mapWithKey f tree = case tree of
  Tip -> Tip
  Bin key value count smaller greater -> Bin key (f key value) count (mapWithKey f smaller) (mapWithKey f greater)

--- The entries that pass a test.
filterWithKey :: Ord k => (k -> a -> Bool) -> Map k a -> Map k a
filterWithKey passes tree = case tree of
  Tip                             -> Tip
  Bin key value _ smaller greater ->
    (if passes key value then linked key value else merged) (filterWithKey passes smaller) (filterWithKey passes greater)

--- The number of entries.
size :: Map k a -> Int
size tree = case tree of
  Tip               -> 0
  Bin _ _ count _ _ -> count

--- Whether there is no entry.
null :: Map k a -> Bool
null tree = size tree == 0

--- Whether a key has a value.
member :: Ord k => k -> Map k a -> Bool
member key tree = maybe False (\_ -> True) (lookup key tree)

--- The value of a key, if it has one.
lookup :: Ord k => k -> Map k a -> Maybe a
lookup key tree = case tree of
  Tip -> Nothing
  Bin here value _ smaller greater -> case compare key here of
    LT -> lookup key smaller
    GT -> lookup key greater
    EQ -> Just value

--- The value of a key, or else the first argument.
findWithDefault :: Ord k => a -> k -> Map k a -> a
findWithDefault fallback key tree = maybe fallback id (lookup key tree)

--- The entries, in the order of their keys.
toList :: Map k a -> [(k, a)]
toList tree = foldrWithKey (\key value later -> (key, value) : later) [] tree

--- The keys, in order.
keys :: Map k a -> [k]
keys tree = foldrWithKey (\key _ later -> key : later) [] tree

--- The values, in the order of their keys.
elems :: Map k a -> [a]
elems tree = foldrWithKey (\_ value later -> value : later) [] tree

--- Sorts a list, and drops what it has twice.
sortWithMap :: Ord k => [k] -> [k]
sortWithMap items = keys (fromList [(item, ()) | item <- items])

--- The entry with the least key, if there is any.
lookupMin :: Map k a -> Maybe (k, a)
lookupMin tree = case tree of
  Tip                       -> Nothing
  Bin key value _ smaller _ -> if null smaller then Just (key, value) else lookupMin smaller

--- The entry with the greatest key, if there is any.
lookupMax :: Map k a -> Maybe (k, a)
lookupMax tree = case tree of
  Tip                       -> Nothing
  Bin key value _ _ greater -> if null greater then Just (key, value) else lookupMax greater

--- The entries, each before those below it in the tree.
toPreOrderList :: Map k a -> [(k, a)]
toPreOrderList tree = onto tree []
  where
    onto part later = case part of
      Tip                             -> later
      Bin key value _ smaller greater -> (key, value) : onto smaller (onto greater later)

-- A node of two trees that are in balance.
node :: k -> a -> Map k a -> Map k a -> Map k a
node key value smaller greater = let count = size smaller + size greater + 1 in count `seq` Bin key value count smaller greater

outweighs :: Map k a -> Map k a -> Bool
outweighs heavy light = size heavy > 5 * size light && size heavy + size light >= 2

-- The same if one of them has just gained or lost an entry.
balanced :: k -> a -> Map k a -> Map k a -> Map k a
balanced key value smaller greater
  | greater `outweighs` smaller = rotatedLeft key value smaller greater
  | smaller `outweighs` greater = rotatedRight key value smaller greater
  | otherwise                   = node key value smaller greater

rotatedLeft, rotatedRight :: k -> a -> Map k a -> Map k a -> Map k a
rotatedLeft key value smaller greater = case greater of
  Bin top x _ inner outer -> case inner of
    Bin middle y _ near far | size inner >= 2 * size outer ->
      node middle y (node key value smaller near) (node top x far outer)
    _ -> node top x (node key value smaller inner) outer
  Tip -> node key value smaller greater
rotatedRight key value smaller greater = case smaller of
  Bin top x _ outer inner -> case inner of
    Bin middle y _ far near | size inner >= 2 * size outer ->
      node middle y (node top x outer far) (node key value near greater)
    _ -> node top x outer (node key value inner greater)
  Tip -> node key value smaller greater

-- The same for trees of any sizes.
linked :: k -> a -> Map k a -> Map k a -> Map k a
linked key value smaller greater = case greater of
  Bin top x _ inner outer | greater `outweighs` smaller -> balanced top x (linked key value smaller inner) outer
  _ -> case smaller of
    Bin top x _ outer inner | smaller `outweighs` greater -> balanced top x outer (linked key value inner greater)
    _ -> node key value smaller greater

-- The same with no entry between them.
merged :: Map k a -> Map k a -> Map k a
merged smaller greater = case lookupMin greater of
  Nothing           -> smaller
  Just (key, value) -> if null smaller then greater else linked key value smaller (withoutMin greater)

withoutMin :: Map k a -> Map k a
withoutMin tree = case tree of
  Tip                             -> Tip
  Bin key value _ smaller greater -> if null smaller then greater else balanced key value (withoutMin smaller) greater
