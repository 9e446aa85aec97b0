{-# LANGUAGE FunctionalDependencies, FlexibleInstances, FlexibleContexts #-}
module MultiParameter where

class Convert a b where
  convert :: a -> b

instance Convert Bool Int where
  convert flag = if flag then 1 else 0

instance Convert Bool String where
  convert = show

instance Convert a b => Convert (Maybe a) (Maybe b) where
  convert = fmap convert

class Eq e => Collection c e | c -> e where
  insert :: e -> c -> c
  items :: c -> [e]

newtype Bits = Bits [Bool]

instance Eq a => Collection [a] a where
  insert = (:)
  items = id

instance Collection Bits Bool where
  insert bit (Bits bits) = Bits (bit : bits)
  items (Bits bits) = bits

-- Both elements get one type, by the dependency.
insertTwo x y collection = insert x (insert y collection)

size :: Collection c e => c -> Int
size collection = length (items collection)

has :: Collection c e => e -> c -> Bool
has x collection = x `elem` items collection

class Multiply a b c | a b -> c where
  times :: a -> b -> c

instance Multiply Int Int Int where
  times = (*)

instance Multiply a b c => Multiply a [b] [c] where
  times x = map (times x)

class Configured where
  width :: Int

instance Configured where
  width = 80

data Pair a b = Pair a b

instance Convert a b => Show (Pair a b) where
  show _ = "pair"

data Wrapped a b = Wrapped (Pair a b)
  deriving Show

shownTwice :: Show [a] => [a] -> String
shownTwice list = show list ++ show list
