--- Sorting and choosing the items of a list by a key.

module Data.List.Extra (sortOn, maximumOn, minimumOn) where

import Data.Foldable (foldl1')
import Data.List (sortBy)

--- Sorts by a key, which is computed once for each item. Items with equal keys keep their order.
sortOn :: Ord b => (a -> b) -> [a] -> [a]
sortOn key items = map snd (sortBy (\(left, _) (right, _) -> left <= right) (withKeys key items))

--- The first item with the greatest key. Fails on an empty list.
maximumOn :: Ord b => (a -> b) -> [a] -> a
maximumOn key items = snd (foldl1' (\best next -> if fst next > fst best then next else best) (withKeys key items))

--- The first item with the least key. Fails on an empty list.
minimumOn :: Ord b => (a -> b) -> [a] -> a
minimumOn key items = snd (foldl1' (\best next -> if fst next < fst best then next else best) (withKeys key items))

withKeys :: (a -> b) -> [a] -> [(b, a)]
withKeys key items = [let k = key x in k `seq` (k, x) | x <- items]
