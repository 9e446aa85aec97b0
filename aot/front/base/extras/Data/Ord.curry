--- Comparing values by a part of them, and in reverse.

module Data.Ord (comparing, clamp, Down (..)) where

--- Compares two values by a function of them, as `maximumBy` and `minimumBy` take it. To sort, there is `sortOn`.
comparing :: Ord a => (b -> a) -> b -> b -> Ordering
comparing key x y = compare (key x) (key y)

--- The nearest value within two bounds.
clamp :: Ord a => (a, a) -> a -> a
clamp (least, most) x = min most (max least x)

--- A value with its order reversed.
newtype Down a = Down a
  deriving (Eq, Show, Read)

instance Ord a => Ord (Down a) where
  compare (Down x) (Down y) = compare y x
  Down x <= Down y = y <= x
