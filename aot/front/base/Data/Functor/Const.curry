--- The functor that holds no value of its last parameter.

module Data.Functor.Const (Const (..)) where

--- A value that `fmap` leaves alone. `getConst` unwraps it.
newtype Const a _ = Const { getConst :: a }
  deriving (Eq, Ord, Show, Read)

instance Functor (Const a) where
  fmap _ (Const x) = Const x
