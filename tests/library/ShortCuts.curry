-- Operations that have a short cut in native code, on the values at its edges.
import Data.IORef

data Day = Mon | Tue | Wed | Thu | Fri
  deriving (Eq, Ord, Enum)

data Term = A | B | S Term | P Term Term

dividends :: [Int]
dividends = [-9, -8, -7, -1, 0, 1, 7, 8, 9, -4611686018427387904, 4611686018427387903, -4611686018427387905]

byPowersOfTwo :: Int -> [Int]
byPowersOfTwo n = [n `quot` 1, n `rem` 1, n `quot` 2, n `rem` 2, n `quot` 8, n `rem` 8, n `div` 8, n `mod` 8]

fromTen :: Day -> Int
fromTen day = case day of { Mon -> 10; Tue -> 11; Wed -> 12; Thu -> 13; Fri -> 14 }

withGap :: Day -> Int
withGap Mon = 0
withGap Tue = 1
withGap Thu = 3
withGap Fri = 4

rank :: Term -> Int
rank A       = -1
rank B       = 0
rank (S _)   = 1
rank (P _ _) = 2

member :: Data a => a -> [a] -> Bool
member x (y : ys) = x =:= y ? member x ys

size :: Term -> Int
size A       = 1
size B       = 1
size (S x)   = 1 + size x
size (P x y) = 1 + size x + size y

tower :: Int -> Term -> Term
tower n x = if n == 0 then x else S (tower (n - 1) x)

main :: IO ()
main = do
  total <- newIORef 0
  items <- newIORef []
  mapM_ (\n -> readIORef total >>= \t -> (writeIORef total $! t + n) >> modifyIORef items (n :)) [1 .. 50000]
  readIORef total >>= print
  readIORef items >>= print . foldr (+) 0
