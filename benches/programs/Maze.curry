-- The cheapest way through a maze of n by n cells, where turning costs too. States are keys with a derived order.

data Map k v = Tip | Bin Int k v (Map k v) (Map k v)

size :: Map k v -> Int
size Tip             = 0
size (Bin n _ _ _ _) = n

bin :: k -> v -> Map k v -> Map k v -> Map k v
bin k v l r = (Bin $! size l + size r + 1) k v l r

balance :: k -> v -> Map k v -> Map k v -> Map k v
balance k v l r
  | size l + size r <= 1 = bin k v l r
  | size r > 3 * size l  = case r of Bin _ k2 v2 middle outer -> bin k2 v2 (bin k v l middle) outer
  | size l > 3 * size r  = case l of Bin _ k2 v2 outer middle -> bin k2 v2 outer (bin k v middle r)
  | otherwise            = bin k v l r

insertWith :: Ord k => (v -> v -> v) -> k -> v -> Map k v -> Map k v
insertWith _ key new Tip             = Bin 1 key new Tip Tip
insertWith f key new (Bin n k v l r) = case compare key k of
  LT -> balance k v (insertWith f key new l) r
  GT -> balance k v l (insertWith f key new r)
  EQ -> Bin n k (f new v) l r

find :: Ord k => k -> Map k v -> Maybe v
find _   Tip = Nothing
find key (Bin _ k v l r)
  | key < k   = find key l
  | key > k   = find key r
  | otherwise = Just v

foldMapWithKey :: (k -> v -> a -> a) -> a -> Map k v -> a
foldMapWithKey _ end Tip             = end
foldMapWithKey f end (Bin _ k v l r) = foldMapWithKey f (f k v (foldMapWithKey f end r)) l

data Heap a = Empty | Heap a [Heap a]

meld :: Ord a => Heap a -> Heap a -> Heap a
meld a b = case (a, b) of
  (Empty, _)             -> b
  (_, Empty)             -> a
  (Heap x xs, Heap y ys) -> if x <= y then Heap x (b : xs) else Heap y (a : ys)

meldAll :: Ord a => [Heap a] -> Heap a
meldAll heaps = case heaps of
  a : b : rest -> meld (meld a b) (meldAll rest)
  [only]       -> only
  []           -> Empty

cheapest :: Ord s => (s -> [(Int, s)]) -> s -> Map s Int
cheapest moves start = go Tip (Heap (0, start) [])
  where
    go done Empty                       = done
    go done (Heap (cost, state) others) = case find state done of
      Just _  -> go done (meldAll others)
      Nothing -> go (insertWith min state cost done)
        (foldr meld (meldAll others) [Heap (cost + step, next) [] | (step, next) <- moves state])

data Heading = North | East | South | West
  deriving (Eq, Ord, Enum)

data State = State (Int, Int) Heading
  deriving (Eq, Ord)

steps :: Int -> State -> [(Int, State)]
steps n (State (x, y) heading) =
  [(3, State (x, y) (toEnum ((fromEnum heading + turn) `mod` 4))) | turn <- [1, 3]] ++
  [(1 + (x * 7 + y * y) `mod` 5, State ahead heading) | isOpen ahead]
  where
    ahead = case heading of
      North -> (x, y + 1)
      East  -> (x + 1, y)
      South -> (x, y - 1)
      West  -> (x - 1, y)
    isOpen (a, b) = all (\c -> c >= 0 && c < n) [a, b] && (a * a + 3 * b + a * b) `mod` 11 /= 7

bench :: Int -> (Int, [(Int, Int)])
bench n = (size costs, foldMapWithKey (\k v rest -> (k, v) : rest) [] histogram)
  where
    costs     = cheapest (steps n) (State (0, 0) East)
    histogram = foldMapWithKey (\_ cost -> insertWith (+) (cost `div` 100) 1) Tip costs

main :: (Int, [(Int, Int)])
main = bench 1
