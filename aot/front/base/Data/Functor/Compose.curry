--- One functor inside another.

module Data.Functor.Compose (Compose (..)) where

--- An `f` of `g`s as one functor, whose `fmap` reaches through both. `getCompose` unwraps it.
newtype Compose f g a = Compose { getCompose :: f (g a) }

instance (Functor f, Functor g) => Functor (Compose f g) where
  fmap f (Compose x) = Compose (fmap (fmap f) x)

instance (Applicative f, Applicative g) => Applicative (Compose f g) where
  pure x = Compose (pure (pure x))
  Compose f <*> Compose x = Compose (fmap (<*>) f <*> x)
