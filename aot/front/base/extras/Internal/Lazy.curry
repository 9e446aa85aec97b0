-- The types of `Data.Vector` and `Data.Vector.Mutable`.
--
-- Note [Lazy vectors]
-- The items of a vector may be thunks and free variables, so normal forms, unification and the occurs check must reach them.
-- Those know only constructors. So a vector has its items twice: in a slice, and in a list that is made only if they ask for it.
-- To them the slice has no parts, and equals every other. The machine prints the list.

module Internal.Lazy where

import Internal.Slices

-- A slice of lazy items.
external data Values a

--- A sequence of lazy items, with an index from 0.
data Vector a = Vector [a] (Values a)

--- A vector whose items can be replaced.
external data IOVector a

instance Data a => Data (IOVector a) where
  left === right = left `seq` right `seq` error "mutable vectors cannot be compared"
  aValue = error "a mutable vector cannot be guessed"

instance Data a => Data (Vector a) where
  left === right = itemsOf left === itemsOf right
  aValue = vectorOf aValue

instance Eq a => Eq (Vector a) where
  left == right = prim_length (valuesOf left) == prim_length (valuesOf right) && itemsOf left == itemsOf right

instance Ord a => Ord (Vector a) where
  compare left right = compare (itemsOf left) (itemsOf right)

instance Show a => Show (Vector a) where
  showsPrec _ vector = showList (itemsOf vector)

instance Read a => Read (Vector a) where
  readsPrec _ text = [(vectorOf items, rest) | (items, rest) <- reads text]

instance Monoid (Vector a) where
  mempty = vectorOf []
  mappend left right = mconcat [left, right]
  mconcat vectors = over (prim_joinValues (reversedSlices (map valuesOf vectors)))

instance Functor Vector where
  fmap f vector = vectorOf (map f (itemsOf vector))

instance Applicative Vector where
  pure x = vectorOf [x]
  fs <*> xs = vectorOf (itemsOf fs <*> itemsOf xs)

instance Monad Vector where
  vector >>= f = mconcat (map f (itemsOf vector))

over :: Values a -> Vector a
over values = values `seq` Vector (valuesFrom 0 values) values

valuesOf :: Vector a -> Values a
valuesOf vector = case vector of Vector _ values -> values

vectorOf :: [a] -> Vector a
vectorOf items = over (packedValues items)

-- A new list, which the vector does not keep.
itemsOf :: Vector a -> [a]
itemsOf vector = valuesFrom 0 (valuesOf vector)

valuesFrom :: Int -> Values a -> [a]
valuesFrom index values
  | index >= prim_length values = []
  | otherwise = case prim_itemValue values index of Done x -> x : valuesFrom (index + 1) values

-- Stands for an item that has not been given yet.
unwritten :: a
unwritten = error "this item of a mutable vector has not been written"
