-- What the random Curry programs have in common.

data Color = Red | Green | Blue
  deriving (Eq, Ord, Enum)

data Tree = Leaf | Node Tree Int Tree
  deriving (Eq, Ord)

data Point = Point { across :: Int, weight :: Float }

-- It has floats on both sides of the last field that can be raw, and past the 32nd.
data Wide = Wide
  { real0 :: Float
  , whole1 :: Int
  , b2, b3, b4, b5, b6, b7, b8, b9, b10, b11, b12, b13, b14, b15, b16, b17, b18, b19, b20, b21, b22 :: Bool
  , real23, real24, real25 :: Float
  , whole26 :: Int
  , b27, b28, b29, b30, b31 :: Bool
  , real32 :: Float
  , b33, b34, b35, b36, b37, b38 :: Bool
  , real39 :: Float
  }

wide :: Int -> Float -> Wide
wide n x = x `seq` Wide x n o o o o o o o o o o o o o o o o o o o o o x x x n o o o o o x o o o o o o x
  where o = False

retry :: Int -> IO a -> IO a -> IO a
retry count action final = if count <= 0 then final else catch action (\_ -> retry (count - 1) action final)

newtype State a = State (Int -> (a, Int))

runState :: State a -> Int -> (a, Int)
runState (State run) = run

instance Functor State where
  fmap f action = action >>= \x -> return (f x)

instance Applicative State where
  pure x = State (\s -> (x, s))
  first <*> second = first >>= \f -> fmap f second

instance Monad State where
  return = pure
  action >>= next = State (\s -> case runState action s of (x, t) -> runState (next x) t)

class Measured a where
  measure :: a -> Int
  sample  :: a
  twice   :: a -> Int
  twice x = measure x + measure x

instance Measured Int where
  measure n = n
  sample = 2

instance Measured Bool where
  measure False = 0
  measure True  = 1
  sample = False ? True

instance Measured Color where
  measure = fromEnum
  sample  = Green
  twice _ = 7

instance Measured Tree where
  measure Leaf                = 0
  measure (Node left n right) = measure left + n + measure right
  sample = Node Leaf sample Leaf

instance Measured a => Measured [a] where
  measure = foldr (\x total -> measure x + total) 0
  sample  = [sample, sample]

instance Measured a => Measured (Maybe a) where
  measure = maybe 0 measure
  sample  = Just sample

instance (Measured a, Measured b) => Measured (a, b) where
  measure (x, y) = measure x - measure y
  sample = (sample, sample)

fix :: (a -> a) -> a
fix f = let x = f x in x

place :: a -> [a] -> [a]
place x ys       = x : ys
place x (y : ys) = y : place x ys

insert :: Int -> Tree -> Tree
insert n Leaf = Node Leaf n Leaf
insert n (Node left m right)
  | n < m     = Node (insert n left) m right
  | otherwise = Node left m (insert n right)

flatten :: Tree -> [Int]
flatten Leaf                = []
flatten (Node left n right) = flatten left ++ n : flatten right

-- Whether `compare` and `<` agree with the tests that define them. It evaluates as they do.
orders :: Ord a => a -> a -> Bool
orders x y = case compare x y of
  LT -> x < y && x /= y
  EQ -> x == y && x <= y
  GT -> x > y && not (x < y)

table :: [(Int, Int)]
table = [(1, 3), (2, 0), (3, 1)]

warm :: Color -> Bool
warm Red   = True
warm Green = False
warm Blue  = False

lastOf :: Data a => [a] -> a
lastOf (_ ++ [x]) = x
