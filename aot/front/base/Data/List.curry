--- More operations on lists.

{-# OPTIONS_FRONTEND -Wno-incomplete-patterns #-}

module Data.List
  ( last, init, cycle, inits, tails, permutations
  , elemIndex, elemIndices, find, findIndex, findIndices
  , nub, nubBy, delete, deleteBy, (\\), union, unionBy, intersect, intersectBy
  , intersperse, intercalate, transpose, diagonal, partition, group, groupBy, splitOn, split, replace
  , isPrefixOf, isSuffixOf, isInfixOf
  , sort, sortBy, insertBy, sum, product, maximum, minimum, maximumBy, minimumBy
  , scanl, scanl1, scanr, scanr1, unfoldr, mapAccumL, mapAccumR
  ) where

infix 5 \\

--- The last element. Fails on an empty list.
last :: [a] -> a
last [x]              = x
last (_ : xs@(_ : _)) = last xs

--- All but the last element. Fails on an empty list.
init :: [a] -> [a]
init [_]              = []
init (x : xs@(_ : _)) = x : init xs

--- Repeats a list without end. Fails on an empty list.
cycle :: [a] -> [a]
cycle list@(_ : _) = let endless = list ++ endless in endless

--- All prefixes, shortest first.
inits :: [a] -> [[a]]
inits []       = [[]]
inits (x : xs) = [] : map (x :) (inits xs)

--- All suffixes, longest first.
tails :: [a] -> [[a]]
tails []            = [[]]
tails list@(_ : xs) = list : tails xs

--- Every order of the elements. Those that change only a shorter prefix come first, so the list may be infinite.
permutations :: [a] -> [[a]]
permutations list = list : beyond [] list
  where
    beyond _    []         = []
    beyond seen (x : rest) = concatMap (insertions x rest) (permutations seen) ++ beyond (x : seen) rest
    insertions _ _    []       = []
    insertions x rest (y : ys) = (x : y : ys ++ rest) : map (y :) (insertions x rest ys)

--- The first position of an element, counted from 0.
elemIndex :: Eq a => a -> [a] -> Maybe Int
elemIndex x list = findIndex (x ==) list

--- All positions of an element.
elemIndices :: Eq a => a -> [a] -> [Int]
elemIndices x list = findIndices (x ==) list

--- The first element that passes the test.
find :: (a -> Bool) -> [a] -> Maybe a
find _    []       = Nothing
find test (x : xs) = if test x then Just x else find test xs

--- The first position whose element passes the test.
findIndex :: (a -> Bool) -> [a] -> Maybe Int
findIndex test list = case findIndices test list of
  []        -> Nothing
  index : _ -> Just index

--- All positions whose elements pass the test.
findIndices :: (a -> Bool) -> [a] -> [Int]
findIndices test list = from 0 list
  where
    from index items = index `seq` fcase items of
      []     -> []
      x : xs -> if test x then index : from (index + 1) xs else from (index + 1) xs

--- Keeps only the first of equal elements. It takes quadratic time.
nub :: Eq a => [a] -> [a]
nub list = nubBy (==) list

--- `nub` with a given equality.
nubBy :: (a -> a -> Bool) -> [a] -> [a]
nubBy _    []       = []
nubBy same (x : xs) = x : nubBy same (filter (\y -> not (same x y)) xs)

--- Removes the first occurrence of an element.
delete :: Eq a => a -> [a] -> [a]
delete x list = deleteBy (==) x list

--- `delete` with a given equality.
deleteBy :: (a -> a -> Bool) -> a -> [a] -> [a]
deleteBy _    _ []       = []
deleteBy same x (y : ys) = if same x y then ys else y : deleteBy same x ys

--- Removes one occurrence of each element of the second list from the first.
(\\) :: Eq a => [a] -> [a] -> [a]
xs \\ ys = foldl (flip delete) xs ys

--- The elements of the first list that the second lacks, and then the second.
union :: Eq a => [a] -> [a] -> [a]
union []       ys = ys
union (x : xs) ys = if x `elem` ys then union xs ys else x : union xs ys

--- The first list, and then once each element of the second that the first lacks, by a given equality.
unionBy :: (a -> a -> Bool) -> [a] -> [a] -> [a]
unionBy same xs ys = xs ++ foldl (flip (deleteBy same)) (nubBy same ys) xs

--- The elements of the first list that the second has too.
intersect :: Eq a => [a] -> [a] -> [a]
intersect xs ys = filter (`elem` ys) xs

--- `intersect` with a given equality.
intersectBy :: (a -> a -> Bool) -> [a] -> [a] -> [a]
intersectBy _    []         _          = []
intersectBy _    (_ : _)    []         = []
intersectBy same xs@(_ : _) ys@(_ : _) = filter (\x -> any (same x) ys) xs

--- Puts a separator between the elements.
intersperse :: a -> [a] -> [a]
intersperse _         []               = []
intersperse _         [x]              = [x]
intersperse separator (x : xs@(_ : _)) = x : separator : intersperse separator xs

--- Joins lists with a separator between them.
intercalate :: [a] -> [[a]] -> [a]
intercalate separator lists = concat (intersperse separator lists)

--- Turns rows into columns. Where a row is shorter than one above it, the elements that it lacks fail.
transpose :: [[a]] -> [[a]]
transpose []                = []
transpose ([] : rows)       = transpose rows
transpose ((x : xs) : rows) = (x : map head rows) : transpose (xs : map tail rows)

--- Merges lists by antidiagonals, so each element turns up even if they are infinite.
diagonal :: [[a]] -> [a]
diagonal rows = concat (antidiagonals rows)
  where
    antidiagonals []           = []
    antidiagonals (row : rest) = spread row ([] : antidiagonals rest)
    spread []       later          = later
    spread (x : xs) []             = [x] : spread xs []
    spread (x : xs) (next : later) = (x : next) : spread xs later

--- The elements that pass the test, and the others.
partition :: (a -> Bool) -> [a] -> ([a], [a])
partition _    []       = ([], [])
partition test (x : xs) = case partition test xs of
  (passed, others) -> if test x then (x : passed, others) else (passed, x : others)

--- The runs of equal neighbours.
group :: Eq a => [a] -> [[a]]
group list = groupBy (==) list

--- `group` with a given equality, which compares the first of a run with each later one.
groupBy :: (a -> a -> Bool) -> [a] -> [[a]]
groupBy _    []       = []
groupBy same (x : xs) = let (run, rest) = span (same x) xs in (x : run) : groupBy same rest

--- The pieces between the occurrences of a separator. An empty separator is an error.
splitOn :: Eq a => [a] -> [a] -> [[a]]
splitOn []                    _    = error "splitOn called with an empty pattern"
splitOn [separator]           list = split (separator ==) list
splitOn separator@(_ : _ : _) list = pieces list
  where
    pieces [] = [[]]
    pieces items@(x : xs)
      | separator `isPrefixOf` items = [] : pieces (drop (length separator) items)
      | otherwise                    = let piece : rest = pieces xs in (x : piece) : rest

--- The pieces between the elements that pass the test.
split :: (a -> Bool) -> [a] -> [[a]]
split _           [] = [[]]
split isSeparator (x : xs)
  | isSeparator x = [] : split isSeparator xs
  | otherwise     = let piece : rest = split isSeparator xs in (x : piece) : rest

--- Puts a new element at a position, counted from 0, if the list is that long.
replace :: a -> Int -> [a] -> [a]
replace _   _     []       = []
replace new index (x : xs) = if index == 0 then new : xs else x : replace new (index - 1) xs

--- Whether the second list starts with the first.
isPrefixOf :: Eq a => [a] -> [a] -> Bool
isPrefixOf []       _        = True
isPrefixOf (_ : _)  []       = False
isPrefixOf (x : xs) (y : ys) = x == y && isPrefixOf xs ys

--- Whether the second list ends with the first.
isSuffixOf :: Eq a => [a] -> [a] -> Bool
isSuffixOf xs ys = isPrefixOf (reverse xs) (reverse ys)

--- Whether the first list occurs in one piece in the second.
isInfixOf :: Eq a => [a] -> [a] -> Bool
isInfixOf xs ys = any (isPrefixOf xs) (tails ys)

--- Sorts in rising order, and keeps the order of equal elements.
sort :: Ord a => [a] -> [a]
sort list = sortBy (<=) list

--- A stable merge sort, given a test for "less or equal".
sortBy :: (a -> a -> Bool) -> [a] -> [a]
sortBy inOrder list = mergeAll (pairs list)
  where
    pairs []             = []
    pairs [x]            = [[x]]
    pairs (x : y : rest) = if inOrder x y then [x, y] : pairs rest else [y, x] : pairs rest

    mergeAll runs = case runs of
      []    -> []
      [run] -> run
      _     -> mergeAll (mergePairs runs)

    mergePairs runs = case runs of
      xs : ys : rest -> merge xs ys : mergePairs rest
      _              -> runs

    merge left right = case left of
      []     -> right
      x : xs -> case right of
        []     -> left
        y : ys -> if inOrder x y then x : merge xs right else y : merge left ys

--- Inserts into a sorted list, given a test for "less or equal".
insertBy :: (a -> a -> Bool) -> a -> [a] -> [a]
insertBy _       x []            = [x]
insertBy inOrder x list@(y : ys) = if inOrder x y then x : list else y : insertBy inOrder x ys

--- The sum, which is 0 for an empty list.
sum :: Num a => [a] -> a
sum list = foldl (+) 0 list

--- The product, which is 1 for an empty list.
product :: Num a => [a] -> a
product list = foldl (*) 1 list

--- The greatest element. Fails on an empty list.
maximum :: Ord a => [a] -> a
maximum list = foldl1 max list

--- The least element. Fails on an empty list.
minimum :: Ord a => [a] -> a
minimum list = foldl1 min list

--- The last of the greatest elements by a given order. Fails on an empty list.
maximumBy :: (a -> a -> Ordering) -> [a] -> a
maximumBy order list = foldl1 greater list
  where
    greater x y = case order x y of
      GT -> x
      _  -> y

--- The first of the least elements by a given order. Fails on an empty list.
minimumBy :: (a -> a -> Ordering) -> [a] -> a
minimumBy order list = foldl1 lesser list
  where
    lesser x y = case order x y of
      GT -> y
      _  -> x

--- The results of `foldl` on all prefixes.
scanl :: (a -> b -> a) -> a -> [b] -> [a]
scanl f done list = done : scanAfter f done list

scanAfter :: (a -> b -> a) -> a -> [b] -> [a]
scanAfter f done list = case list of
  []     -> []
  x : xs -> let next = f done x in next : scanAfter f next xs

--- `scanl` that starts from the first element.
scanl1 :: (a -> a -> a) -> [a] -> [a]
scanl1 _ []       = []
scanl1 f (x : xs) = scanl f x xs

--- The results of `foldr` on all suffixes.
scanr :: (a -> b -> b) -> b -> [a] -> [b]
scanr _ end []       = [end]
scanr f end (x : xs) = let later = scanr f end xs in f x (head later) : later

--- `scanr` that starts from the last element.
scanr1 :: (a -> a -> a) -> [a] -> [a]
scanr1 _ []               = []
scanr1 _ [x]              = [x]
scanr1 f (x : xs@(_ : _)) = let later = scanr1 f xs in f x (head later) : later

--- Builds a list from a seed, until the step gives `Nothing`.
unfoldr :: (b -> Maybe (a, b)) -> b -> [a]
unfoldr step seed = case step seed of
  Just (x, next) -> x : unfoldr step next
  Nothing        -> []

--- Maps, and passes a state along from left to right.
mapAccumL :: (s -> a -> (s, b)) -> s -> [a] -> (s, [b])
mapAccumL _    state []       = (state, [])
mapAccumL step state (x : xs) = (final, y : ys)
  where
    (next, y)   = step state x
    (final, ys) = mapAccumL step next xs

--- Maps, and passes a state along from right to left.
mapAccumR :: (s -> a -> (s, b)) -> s -> [a] -> (s, [b])
mapAccumR _    state []       = (state, [])
mapAccumR step state (x : xs) = (final, y : ys)
  where
    (final, y) = step next x
    (next, ys) = mapAccumR step state xs
