data Tree a = Leaf | Node (Tree a) a (Tree a)

size :: Tree a -> Int
size Leaf                  = 0
size (Node left value right) = size left + 1 + size right

root :: Tree a -> [b] -> a
root (Node Leaf x _) [] = x

factorial :: Int -> Int
factorial 0 = 1
factorial n = n * factorial (n - 1)

describe :: Maybe Bool -> String
describe answer = case answer of
  Just True -> "yes"
  Nothng    -> "unknown"
  Nothing   -> "never"

scale :: Int -> [Int] -> [Int]
scale factor = map (\factor -> factor * 2) . map (* factor)

pair :: (Bool, Bool) -> Int
pair both = case both of (True, _) -> 1

isLeaf :: Tree a -> Bool
isLeaf Leaf = True

count :: [a] -> Integer -> Int
count xs _ = length xs

isLeaf (Node _ _ _) = False

instance Functor Tree

weigh !load = load
