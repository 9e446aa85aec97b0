-- Lists. Matching is flexible, and a test on a number or on the result of a predicate is rigid.

--- The first element. Fails on an empty list.
head :: [a] -> a
head (x : _) = x

--- All but the first element. Fails on an empty list.
tail :: [a] -> [a]
tail (_ : xs) = xs

--- Whether a list has no element.
null :: [a] -> Bool
null []      = True
null (_ : _) = False

--- The number of elements. It walks the whole list, but evaluates none of them.
length :: [a] -> Int
length list = lengthAfter 0 list

lengthAfter :: Int -> [a] -> Int
lengthAfter count list = count `seq` fcase list of
  []     -> count
  _ : xs -> lengthAfter (count + 1) xs

--- The elements from last to first. The list must be finite.
reverse :: [a] -> [a]
reverse list = reverseOnto list []

reverseOnto :: [a] -> [a] -> [a]
reverseOnto []       done = done
reverseOnto (x : xs) done = reverseOnto xs (x : done)

--- One list after another. It copies the left one, and shares the right.
(++) :: [a] -> [a] -> [a]
[]       ++ ys = ys
(x : xs) ++ ys = x : xs ++ ys

--- The element at an index, counted from 0, which takes that many steps. Fails if there is none.
(!!) :: [a] -> Int -> a
(x : xs) !! index
  | index > 0  = xs !! (index - 1)
  | index == 0 = x

--- The results of a function for each element, in order.
map :: (a -> b) -> [a] -> [b]
map _ []       = []
map f (x : xs) = f x : map f xs

--- Combines from the left: `foldl f z [a, b]` is `f (f z a) b`. It is lazy; `Data.Foldable` has a strict `foldl'`.
foldl :: (a -> b -> a) -> a -> [b] -> a
foldl _ done []       = done
foldl f done (x : xs) = foldl f (f done x) xs

--- Combines from the right: `foldr f z [a, b]` is `f a (f b z)`. It goes only as far as `f` asks.
foldr :: (a -> b -> b) -> b -> [a] -> b
foldr _ end []       = end
foldr f end (x : xs) = f x (foldr f end xs)

--- `foldl` that starts from the first element. Fails on an empty list.
foldl1 :: (a -> a -> a) -> [a] -> a
foldl1 f (x : xs) = foldl f x xs

--- `foldr` that starts from the last element. Fails on an empty list.
foldr1 :: (a -> a -> a) -> [a] -> a
foldr1 _ [x]              = x
foldr1 f (x : xs@(_ : _)) = f x (foldr1 f xs)

--- The elements that pass a test, in order.
filter :: (a -> Bool) -> [a] -> [a]
filter _    []       = []
filter test (x : xs) = if test x then x : filter test xs else filter test xs

--- The elements before the first that does not pass a test.
takeWhile :: (a -> Bool) -> [a] -> [a]
takeWhile _    []       = []
takeWhile test (x : xs) = if test x then x : takeWhile test xs else []

--- The list from the first element that does not pass a test.
dropWhile :: (a -> Bool) -> [a] -> [a]
dropWhile _    []            = []
dropWhile test list@(x : xs) = if test x then dropWhile test xs else list

--- `takeWhile` and `dropWhile` in one walk.
span :: (a -> Bool) -> [a] -> ([a], [a])
span _    [] = ([], [])
span test list@(x : xs)
  | test x    = let (front, back) = span test xs in (x : front, back)
  | otherwise = ([], list)

--- Splits a list before the first element that passes a test.
break :: (a -> Bool) -> [a] -> ([a], [a])
break test list = span (\x -> not (test x)) list

--- At most so many of the first elements. A count below 1 gives `[]`.
take :: Int -> [a] -> [a]
take count list
  | count <= 0 = []
  | otherwise  = fcase list of
      []     -> []
      x : xs -> x : take (count - 1) xs

--- All but so many of the first elements. Unlike `take`, it waits where the list is a free variable.
drop :: Int -> [a] -> [a]
drop count list
  | count <= 0 = list
  | otherwise  = case list of
      []     -> []
      _ : xs -> drop (count - 1) xs

--- So many of the first elements, or all if there are fewer, and the rest.
splitAt :: Int -> [a] -> ([a], [a])
splitAt count list
  | count <= 0 = ([], list)
  | otherwise  = fcase list of
      []     -> ([], [])
      x : xs -> let (front, back) = splitAt (count - 1) xs in (x : front, back)

--- Pairs the elements at each position, as far as both lists go.
zip :: [a] -> [b] -> [(a, b)]
zip []       _        = []
zip (_ : _)  []       = []
zip (x : xs) (y : ys) = (x, y) : zip xs ys

--- Makes triples of the elements at each position, as far as all three lists go.
zip3 :: [a] -> [b] -> [c] -> [(a, b, c)]
zip3 []       _        _        = []
zip3 (_ : _)  []       _        = []
zip3 (_ : _)  (_ : _)  []       = []
zip3 (x : xs) (y : ys) (z : zs) = (x, y, z) : zip3 xs ys zs

--- Combines the elements at each position by a function, as far as both lists go.
zipWith :: (a -> b -> c) -> [a] -> [b] -> [c]
zipWith _ []       _        = []
zipWith _ (_ : _)  []       = []
zipWith f (x : xs) (y : ys) = f x y : zipWith f xs ys

--- `zipWith` for three lists.
zipWith3 :: (a -> b -> c -> d) -> [a] -> [b] -> [c] -> [d]
zipWith3 _ []       _        _        = []
zipWith3 _ (_ : _)  []       _        = []
zipWith3 _ (_ : _)  (_ : _)  []       = []
zipWith3 f (x : xs) (y : ys) (z : zs) = f x y z : zipWith3 f xs ys zs

--- The left parts of the pairs, and the right parts.
unzip :: [(a, b)] -> ([a], [b])
unzip []              = ([], [])
unzip ((x, y) : rest) = let (xs, ys) = unzip rest in (x : xs, y : ys)

--- The first, the second and the third parts of the triples.
unzip3 :: [(a, b, c)] -> ([a], [b], [c])
unzip3 []                 = ([], [], [])
unzip3 ((x, y, z) : rest) = let (xs, ys, zs) = unzip3 rest in (x : xs, y : ys, z : zs)

--- All the lists, one after another.
concat :: [[a]] -> [a]
concat []           = []
concat (xs : lists) = concatAfter xs lists

concatAfter :: [a] -> [[a]] -> [a]
concatAfter []       lists = concat lists
concatAfter (x : xs) lists = x : concatAfter xs lists

--- The lists that a function gives for the elements, one after another.
concatMap :: (a -> [b]) -> [a] -> [b]
concatMap _ []       = []
concatMap f (x : xs) = concatMapAfter (f x) f xs

concatMapAfter :: [b] -> (a -> [b]) -> [a] -> [b]
concatMapAfter []       f xs = concatMap f xs
concatMapAfter (y : ys) f xs = y : concatMapAfter ys f xs

--- The endless list `x`, `step x`, `step (step x)`, and so on.
iterate :: (a -> a) -> a -> [a]
iterate step x = x : iterate step (step x)

--- The endless list of one value. If that chooses, all elements share the choice.
repeat :: a -> [a]
repeat x = x : repeat x

--- So many times one value, or `[]` for a count below 1. If the value chooses, all elements share the choice.
replicate :: Int -> a -> [a]
replicate count x = if count <= 0 then [] else x : replicate (count - 1) x

--- Whether no element is `False`. It stops at the first that is.
and :: [Bool] -> Bool
and []       = True
and (x : xs) = x && and xs

--- Whether some element is `True`. It stops at the first that is.
or :: [Bool] -> Bool
or []       = False
or (x : xs) = x || or xs

--- Whether some element passes a test. It stops at the first that passes.
any :: (a -> Bool) -> [a] -> Bool
any _    []       = False
any test (x : xs) = test x || any test xs

--- Whether every element passes a test. It stops at the first that does not.
all :: (a -> Bool) -> [a] -> Bool
all _    []       = True
all test (x : xs) = test x && all test xs

--- Whether some element equals this value.
elem :: Eq a => a -> [a] -> Bool
elem _      []       = False
elem wanted (x : xs) = wanted == x || elem wanted xs

--- Whether every element differs from this value.
notElem :: Eq a => a -> [a] -> Bool
notElem _        []       = True
notElem unwanted (x : xs) = unwanted /= x && notElem unwanted xs

--- The value in the first pair with this key, if there is one.
lookup :: Eq a => a -> [(a, b)] -> Maybe b
lookup _      []                    = Nothing
lookup wanted ((key, value) : rest) = if wanted == key then Just value else lookup wanted rest
