-- Overloaded local functions: at one type, at several, through each other, and at a type that grows.
module LocalOverloading where

data Nested a = Flat a | Nest (Nested (a, a))

class Described a where
  describe :: a -> String

instance Described Int where
  describe _ = "whole"

instance Described Float where
  describe _ = "fraction"

twoTypes :: (Int, Float)
twoTypes = let next x = x + 1; twice y = next y * 2 in (twice 1, twice 1.5)

throughOuter :: (Show a, Num a) => a -> String
throughOuter x = first x ++ second 2
  where
    first y = show (y + x)
    second y = first y ++ show y

alternating :: (Bool, Bool)
alternating = (isEven 10, isOdd 7.0)
  where
    isEven n = if n == 0 then True else isOdd (n - 1)
    isOdd n = if n == 0 then False else isEven (n - 1)

growing :: String
growing = shown (Nest (Nest (Flat ((1, 2), (3, 4)))))
  where
    shown :: Show b => Nested b -> String
    shown (Flat x)     = show x
    shown (Nest inner) = shown inner

knotted :: [Int]
knotted = let numbers = 1 : map next numbers; next y = y + head numbers in take 4 numbers

annotated :: (Int, [Int])
annotated = ((1 :: Num a => a) + 2, (return :: Monad m => a -> m a) 1)

defaultedUnderOwnClass :: [String]
defaultedUnderOwnClass = [describe 1, describe 1.5]

data Box a = Box { content :: a }

-- The update cannot change the type, so its number is a `Float`.
updated :: String
updated = show (content ((Box 1.5) { content = 2 }))
