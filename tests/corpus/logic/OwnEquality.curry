-- An instance of `Eq` that the program wrote is never replaced by unification, however deep it lies.
module OwnEquality where

data Parity = Parity Int

instance Eq Parity where
  Parity x == Parity y = x `mod` 2 == y `mod` 2

data Tagged a = Tagged Bool a
  deriving Eq

data Holder = Holder [Parity] | Empty
  deriving Eq

same :: Eq a => a -> a -> Bool
same x y | x == y = True

sameOrdered :: Ord a => a -> a -> Bool
sameOrdered x y | [x] == [y] = True
