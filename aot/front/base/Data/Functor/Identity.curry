--- The functor and monad that adds nothing.

module Data.Functor.Identity (Identity (..)) where

--- A plain value as an action with no effect. `runIdentity` unwraps it.
newtype Identity a = Identity { runIdentity :: a }
  deriving (Eq, Ord, Show, Read)

instance Functor Identity where
  fmap f (Identity x) = Identity (f x)

instance Applicative Identity where
  pure x = Identity x
  Identity f <*> Identity x = Identity (f x)

instance Monad Identity where
  Identity x >>= next = next x
