--- Strict folds and loops over lists.

module Data.Foldable (foldl', foldl1', foldr', foldlM, for_) where

import Internal.Slices (foldActions, foldStrictly)

--- Combines the items from the left, and evaluates each result at once.
foldl' :: (b -> a -> b) -> b -> [a] -> b
foldl' step start items = foldStrictly step start items

--- `foldl'` that starts from the first item. Fails on an empty list.
foldl1' :: (a -> a -> a) -> [a] -> a
foldl1' step items = foldl' step (head items) (tail items)

--- Combines the items from the right, and evaluates each result at once.
foldr' :: (a -> b -> b) -> b -> [a] -> b
foldr' step end items = foldl' (flip step) end (reverse items)

--- Combines the items from the left by an action.
foldlM :: Monad m => (b -> a -> m b) -> b -> [a] -> m b
foldlM step start items = foldActions step start items

--- Runs an action for each item.
for_ :: Monad m => [a] -> (a -> m b) -> m ()
for_ items action = mapM_ action items
