-- Lists. Matching is flexible, and a test on a number or on the result of a predicate is rigid.

head :: [a] -> a
head (x : _) = x

tail :: [a] -> [a]
tail (_ : xs) = xs

null :: [a] -> Bool
null []      = True
null (_ : _) = False

length :: [a] -> Int
length list = lengthAfter 0 list

lengthAfter :: Int -> [a] -> Int
lengthAfter count list = count `seq` fcase list of
  []     -> count
  _ : xs -> lengthAfter (count + 1) xs

reverse :: [a] -> [a]
reverse list = reverseOnto list []

reverseOnto :: [a] -> [a] -> [a]
reverseOnto []       done = done
reverseOnto (x : xs) done = reverseOnto xs (x : done)

(++) :: [a] -> [a] -> [a]
[]       ++ ys = ys
(x : xs) ++ ys = x : xs ++ ys

(!!) :: [a] -> Int -> a
(x : xs) !! index
  | index > 0  = xs !! (index - 1)
  | index == 0 = x

map :: (a -> b) -> [a] -> [b]
map _ []       = []
map f (x : xs) = f x : map f xs

foldl :: (a -> b -> a) -> a -> [b] -> a
foldl _ done []       = done
foldl f done (x : xs) = foldl f (f done x) xs

foldr :: (a -> b -> b) -> b -> [a] -> b
foldr _ end []       = end
foldr f end (x : xs) = f x (foldr f end xs)

foldl1 :: (a -> a -> a) -> [a] -> a
foldl1 f (x : xs) = foldl f x xs

foldr1 :: (a -> a -> a) -> [a] -> a
foldr1 _ [x]              = x
foldr1 f (x : xs@(_ : _)) = f x (foldr1 f xs)

filter :: (a -> Bool) -> [a] -> [a]
filter _    []       = []
filter test (x : xs) = if test x then x : filter test xs else filter test xs

takeWhile :: (a -> Bool) -> [a] -> [a]
takeWhile _    []       = []
takeWhile test (x : xs) = if test x then x : takeWhile test xs else []

dropWhile :: (a -> Bool) -> [a] -> [a]
dropWhile _    []            = []
dropWhile test list@(x : xs) = if test x then dropWhile test xs else list

span :: (a -> Bool) -> [a] -> ([a], [a])
span _    [] = ([], [])
span test list@(x : xs)
  | test x    = let (front, back) = span test xs in (x : front, back)
  | otherwise = ([], list)

break :: (a -> Bool) -> [a] -> ([a], [a])
break test list = span (\x -> not (test x)) list

take :: Int -> [a] -> [a]
take count list
  | count <= 0 = []
  | otherwise  = fcase list of
      []     -> []
      x : xs -> x : take (count - 1) xs

drop :: Int -> [a] -> [a]
drop count list
  | count <= 0 = list
  | otherwise  = case list of
      []     -> []
      _ : xs -> drop (count - 1) xs

splitAt :: Int -> [a] -> ([a], [a])
splitAt count list
  | count <= 0 = ([], list)
  | otherwise  = fcase list of
      []     -> ([], [])
      x : xs -> let (front, back) = splitAt (count - 1) xs in (x : front, back)

zip :: [a] -> [b] -> [(a, b)]
zip []       _        = []
zip (_ : _)  []       = []
zip (x : xs) (y : ys) = (x, y) : zip xs ys

zip3 :: [a] -> [b] -> [c] -> [(a, b, c)]
zip3 []       _        _        = []
zip3 (_ : _)  []       _        = []
zip3 (_ : _)  (_ : _)  []       = []
zip3 (x : xs) (y : ys) (z : zs) = (x, y, z) : zip3 xs ys zs

zipWith :: (a -> b -> c) -> [a] -> [b] -> [c]
zipWith _ []       _        = []
zipWith _ (_ : _)  []       = []
zipWith f (x : xs) (y : ys) = f x y : zipWith f xs ys

zipWith3 :: (a -> b -> c -> d) -> [a] -> [b] -> [c] -> [d]
zipWith3 _ []       _        _        = []
zipWith3 _ (_ : _)  []       _        = []
zipWith3 _ (_ : _)  (_ : _)  []       = []
zipWith3 f (x : xs) (y : ys) (z : zs) = f x y z : zipWith3 f xs ys zs

unzip :: [(a, b)] -> ([a], [b])
unzip []              = ([], [])
unzip ((x, y) : rest) = let (xs, ys) = unzip rest in (x : xs, y : ys)

unzip3 :: [(a, b, c)] -> ([a], [b], [c])
unzip3 []                 = ([], [], [])
unzip3 ((x, y, z) : rest) = let (xs, ys, zs) = unzip3 rest in (x : xs, y : ys, z : zs)

concat :: [[a]] -> [a]
concat []           = []
concat (xs : lists) = concatAfter xs lists

concatAfter :: [a] -> [[a]] -> [a]
concatAfter []       lists = concat lists
concatAfter (x : xs) lists = x : concatAfter xs lists

concatMap :: (a -> [b]) -> [a] -> [b]
concatMap _ []       = []
concatMap f (x : xs) = concatMapAfter (f x) f xs

concatMapAfter :: [b] -> (a -> [b]) -> [a] -> [b]
concatMapAfter []       f xs = concatMap f xs
concatMapAfter (y : ys) f xs = y : concatMapAfter ys f xs

iterate :: (a -> a) -> a -> [a]
iterate step x = x : iterate step (step x)

repeat :: a -> [a]
repeat x = x : repeat x

replicate :: Int -> a -> [a]
replicate count x = if count <= 0 then [] else x : replicate (count - 1) x

and :: [Bool] -> Bool
and []       = True
and (x : xs) = x && and xs

or :: [Bool] -> Bool
or []       = False
or (x : xs) = x || or xs

any :: (a -> Bool) -> [a] -> Bool
any _    []       = False
any test (x : xs) = test x || any test xs

all :: (a -> Bool) -> [a] -> Bool
all _    []       = True
all test (x : xs) = test x && all test xs

elem :: Eq a => a -> [a] -> Bool
elem _      []       = False
elem wanted (x : xs) = wanted == x || elem wanted xs

notElem :: Eq a => a -> [a] -> Bool
notElem _        []       = True
notElem unwanted (x : xs) = unwanted /= x && notElem unwanted xs

lookup :: Eq a => a -> [(a, b)] -> Maybe b
lookup _      []                    = Nothing
lookup wanted ((key, value) : rest) = if wanted == key then Just value else lookup wanted rest
