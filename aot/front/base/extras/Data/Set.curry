--- Finite sets, with the interface of the package `containers`. Import it qualified.

module Data.Set (Set, empty, singleton, fromList, null, size, member, insert, delete, deleteAll, union, difference, toList) where

import qualified Data.Map as Map

--- A set is a map whose values say nothing.
type Set a = Map.Map a ()

--- The set with no element.
empty :: Set a
empty = Map.empty

--- The set of one element.
singleton :: a -> Set a
singleton x = Map.singleton x ()

--- The set of the items of a list.
fromList :: Ord a => [a] -> Set a
fromList items = Map.fromList [(x, ()) | x <- items]

--- Whether there is no element.
null :: Set a -> Bool
null set = Map.null set

--- The number of elements.
size :: Set a -> Int
size set = Map.size set

--- Whether the set has this element.
member :: Ord a => a -> Set a -> Bool
member x set = Map.member x set

--- Adds an element.
insert :: Ord a => a -> Set a -> Set a
insert x set = Map.insert x () set

--- Removes an element, if it is there.
delete :: Ord a => a -> Set a -> Set a
delete x set = Map.delete x set

--- Removes each of these elements.
deleteAll :: Ord a => [a] -> Set a -> Set a
deleteAll unwanted set = Map.deleteAll unwanted set

--- The elements of both.
union :: Ord a => Set a -> Set a -> Set a
union left right = Map.union left right

--- The elements of the left set that the right one does not have.
difference :: Ord a => Set a -> Set a -> Set a
difference left right = Map.difference left right

--- The elements, in order.
toList :: Set a -> [a]
toList set = Map.keys set
