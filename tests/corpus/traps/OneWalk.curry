-- `compare` takes one walk only where no instance can tell, and evaluates and narrows as its two tests would.

data Color = Red | Green | Blue
  deriving (Eq, Ord, Show)

data Term = Leaf | Node Term Color
  deriving (Eq, Ord, Show)

data Many = M0 | M1 Color | M2 | M3 Color Int | M4
  deriving (Eq, Ord, Show)

-- Its order is not that of its structure, and `compare` disagrees with `<=`.
newtype Odd = Odd Int
  deriving Eq

instance Ord Odd where
  Odd x <= Odd y = y <= x
  compare _ _ = EQ

-- Its order is derived, but all its values are equal.
data Blur = Blur Int
  deriving Ord

instance Eq Blur where
  _ == _ = True

data Box a = Box a Int
  deriving (Eq, Ord)

tests :: Ord a => a -> a -> (Ordering, [Bool])
tests x y = (compare x y, [x < y, x <= y, x > y, x >= y])

-- Each level has its own dictionary.
nested :: Ord a => Int -> a -> a -> Ordering
nested n x y = if n == 0 then compare x y else nested (n - 1) [Box x n] [Box y n]

nan :: Float
nan = 0.0 / 0.0
