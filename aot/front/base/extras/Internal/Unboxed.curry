-- The types of `Data.Vector.Unboxed` and `Data.Vector.Unboxed.Mutable`.

module Internal.Unboxed where

import Internal.Slices

--- A sequence of evaluated items, with an index from 0.
external data Vector a

--- A vector whose items can be replaced.
external data IOVector a

--- The types that a vector holds with no box: `Int`, `Float`, `Char` and `Bool`.
class Unbox a where
  -- It does not look at its argument.
  sortOf :: f a -> Int
  blank  :: a
  -- As a buffer holds it.
  stored :: a -> AnyTerm
  itemAt :: Vector a -> Int -> a
  getAt  :: IOVector a -> Int -> a
  setAt  :: IOVector a -> Int -> a -> ()

instance Unbox Int where
  sortOf _ = intSort
  blank = 0
  stored n = coerceTerm n
  itemAt vector index = prim_itemInt vector index
  getAt vector index = prim_getInt vector index
  setAt vector index n = prim_setInt vector index n

instance Unbox Float where
  sortOf _ = floatSort
  blank = 0.0
  stored x = coerceTerm x
  itemAt vector index = prim_itemFloat vector index
  getAt vector index = prim_getFloat vector index
  setAt vector index x = prim_setFloat vector index x

instance Unbox Char where
  sortOf _ = charSort
  blank = '\0'
  stored c = coerceTerm (ord c)
  itemAt vector index = chr (prim_itemInt vector index)
  getAt vector index = chr (prim_getInt vector index)
  setAt vector index c = prim_setInt vector index (ord c)

instance Unbox Bool where
  sortOf _ = boolSort
  blank = False
  stored truth = coerceTerm (digitOf truth)
  itemAt vector index = prim_itemByte vector index /= 0
  getAt vector index = prim_getByte vector index /= 0
  setAt vector index truth = prim_setByte vector index (digitOf truth)

digitOf :: Bool -> Int
digitOf truth = if truth then 1 else 0

instance Data a => Data (IOVector a) where
  left === right = left `seq` right `seq` error "mutable vectors cannot be compared"
  aValue = error "a mutable vector cannot be guessed"

instance Data a => Data (Vector a) where
  left === right = prim_sameShape left right
  aValue = error "an unboxed vector cannot be guessed"

instance (Unbox a, Eq a) => Eq (Vector a) where
  left == right = prim_length left == prim_length right && itemsOf left == itemsOf right

instance (Unbox a, Ord a) => Ord (Vector a) where
  compare left right = compare (itemsOf left) (itemsOf right)

instance (Unbox a, Show a) => Show (Vector a) where
  showsPrec _ vector = showList (itemsOf vector)

instance (Unbox a, Read a) => Read (Vector a) where
  readsPrec _ text = [(vectorOf items, rest) | (items, rest) <- reads text]

instance Unbox a => Monoid (Vector a) where
  mempty = vectorOf []
  mappend left right = mconcat [left, right]
  mconcat vectors = joined (sortOf (head vectors)) vectors

vectorOf :: Unbox a => [a] -> Vector a
vectorOf items = packed (sortOf items) items

itemsOf :: Unbox a => Vector a -> [a]
itemsOf vector = itemsBetween (itemAt vector) 0 (prim_length vector)

-- A buffer of this length that starts with the items of a vector, mutable or not.
extendedTo :: Unbox a => Int -> f a -> IO (IOVector a)
extendedTo count source = let filler = stored (blankOf source) in filler `seq` extended (sortOf source) count filler source

blankOf :: Unbox a => f a -> a
blankOf _ = blank
