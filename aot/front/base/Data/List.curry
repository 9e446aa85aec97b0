-- More operations on lists.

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

last :: [a] -> a
last [x]              = x
last (_ : xs@(_ : _)) = last xs

init :: [a] -> [a]
init [_]              = []
init (x : xs@(_ : _)) = x : init xs

cycle :: [a] -> [a]
cycle list@(_ : _) = let endless = list ++ endless in endless

inits :: [a] -> [[a]]
inits []       = [[]]
inits (x : xs) = [] : map (x :) (inits xs)

tails :: [a] -> [[a]]
tails []            = [[]]
tails list@(_ : xs) = list : tails xs

-- All that leave the elements after a prefix alone come first, so the list may be infinite.
permutations :: [a] -> [[a]]
permutations list = list : beyond [] list
  where
    beyond _    []         = []
    beyond seen (x : rest) = concatMap (insertions x rest) (permutations seen) ++ beyond (x : seen) rest
    insertions _ _    []       = []
    insertions x rest (y : ys) = (x : y : ys ++ rest) : map (y :) (insertions x rest ys)

elemIndex :: Eq a => a -> [a] -> Maybe Int
elemIndex x list = findIndex (x ==) list

elemIndices :: Eq a => a -> [a] -> [Int]
elemIndices x list = findIndices (x ==) list

find :: (a -> Bool) -> [a] -> Maybe a
find _    []       = Nothing
find test (x : xs) = if test x then Just x else find test xs

findIndex :: (a -> Bool) -> [a] -> Maybe Int
findIndex test list = case findIndices test list of
  []        -> Nothing
  index : _ -> Just index

findIndices :: (a -> Bool) -> [a] -> [Int]
findIndices test list = from 0 list
  where
    from index items = index `seq` fcase items of
      []     -> []
      x : xs -> if test x then index : from (index + 1) xs else from (index + 1) xs

nub :: Eq a => [a] -> [a]
nub list = nubBy (==) list

nubBy :: (a -> a -> Bool) -> [a] -> [a]
nubBy _    []       = []
nubBy same (x : xs) = x : nubBy same (filter (\y -> not (same x y)) xs)

delete :: Eq a => a -> [a] -> [a]
delete x list = deleteBy (==) x list

deleteBy :: (a -> a -> Bool) -> a -> [a] -> [a]
deleteBy _    _ []       = []
deleteBy same x (y : ys) = if same x y then ys else y : deleteBy same x ys

(\\) :: Eq a => [a] -> [a] -> [a]
xs \\ ys = foldl (flip delete) xs ys

union :: Eq a => [a] -> [a] -> [a]
union []       ys = ys
union (x : xs) ys = if x `elem` ys then union xs ys else x : union xs ys

unionBy :: (a -> a -> Bool) -> [a] -> [a] -> [a]
unionBy same xs ys = xs ++ foldl (flip (deleteBy same)) (nubBy same ys) xs

intersect :: Eq a => [a] -> [a] -> [a]
intersect xs ys = filter (`elem` ys) xs

intersectBy :: (a -> a -> Bool) -> [a] -> [a] -> [a]
intersectBy _    []         _          = []
intersectBy _    (_ : _)    []         = []
intersectBy same xs@(_ : _) ys@(_ : _) = filter (\x -> any (same x) ys) xs

intersperse :: a -> [a] -> [a]
intersperse _         []               = []
intersperse _         [x]              = [x]
intersperse separator (x : xs@(_ : _)) = x : separator : intersperse separator xs

intercalate :: [a] -> [[a]] -> [a]
intercalate separator lists = concat (intersperse separator lists)

transpose :: [[a]] -> [[a]]
transpose []                = []
transpose ([] : rows)       = transpose rows
transpose ((x : xs) : rows) = (x : map head rows) : transpose (xs : map tail rows)

-- Merges lists by antidiagonals, so each element turns up even if they are infinite.
diagonal :: [[a]] -> [a]
diagonal rows = concat (antidiagonals rows)
  where
    antidiagonals []           = []
    antidiagonals (row : rest) = spread row ([] : antidiagonals rest)
    spread []       later          = later
    spread (x : xs) []             = [x] : spread xs []
    spread (x : xs) (next : later) = (x : next) : spread xs later

partition :: (a -> Bool) -> [a] -> ([a], [a])
partition _    []       = ([], [])
partition test (x : xs) = case partition test xs of
  (passed, others) -> if test x then (x : passed, others) else (passed, x : others)

group :: Eq a => [a] -> [[a]]
group list = groupBy (==) list

groupBy :: (a -> a -> Bool) -> [a] -> [[a]]
groupBy _    []       = []
groupBy same (x : xs) = let (run, rest) = span (same x) xs in (x : run) : groupBy same rest

splitOn :: Eq a => [a] -> [a] -> [[a]]
splitOn []                    _    = error "splitOn called with an empty pattern"
splitOn [separator]           list = split (separator ==) list
splitOn separator@(_ : _ : _) list = pieces list
  where
    pieces [] = [[]]
    pieces items@(x : xs)
      | separator `isPrefixOf` items = [] : pieces (drop (length separator) items)
      | otherwise                    = let piece : rest = pieces xs in (x : piece) : rest

split :: (a -> Bool) -> [a] -> [[a]]
split _ [] = [[]]
split isSeparator (x : xs)
  | isSeparator x = [] : split isSeparator xs
  | otherwise     = let piece : rest = split isSeparator xs in (x : piece) : rest

replace :: a -> Int -> [a] -> [a]
replace _   _     []       = []
replace new index (x : xs) = if index == 0 then new : xs else x : replace new (index - 1) xs

isPrefixOf :: Eq a => [a] -> [a] -> Bool
isPrefixOf []       _        = True
isPrefixOf (_ : _)  []       = False
isPrefixOf (x : xs) (y : ys) = x == y && isPrefixOf xs ys

isSuffixOf :: Eq a => [a] -> [a] -> Bool
isSuffixOf xs ys = isPrefixOf (reverse xs) (reverse ys)

isInfixOf :: Eq a => [a] -> [a] -> Bool
isInfixOf xs ys = any (isPrefixOf xs) (tails ys)

sort :: Ord a => [a] -> [a]
sort list = sortBy (<=) list

-- A stable merge sort, given a test for "less or equal".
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

insertBy :: (a -> a -> Bool) -> a -> [a] -> [a]
insertBy _       x []            = [x]
insertBy inOrder x list@(y : ys) = if inOrder x y then x : list else y : insertBy inOrder x ys

sum :: Num a => [a] -> a
sum list = foldl (+) 0 list

product :: Num a => [a] -> a
product list = foldl (*) 1 list

maximum :: Ord a => [a] -> a
maximum list = foldl1 max list

minimum :: Ord a => [a] -> a
minimum list = foldl1 min list

maximumBy :: (a -> a -> Ordering) -> [a] -> a
maximumBy order list = foldl1 greater list
  where
    greater x y = case order x y of
      GT -> x
      _  -> y

minimumBy :: (a -> a -> Ordering) -> [a] -> a
minimumBy order list = foldl1 lesser list
  where
    lesser x y = case order x y of
      GT -> y
      _  -> x

scanl :: (a -> b -> a) -> a -> [b] -> [a]
scanl f done list = done : scanAfter f done list

scanAfter :: (a -> b -> a) -> a -> [b] -> [a]
scanAfter f done list = case list of
  []     -> []
  x : xs -> let next = f done x in next : scanAfter f next xs

scanl1 :: (a -> a -> a) -> [a] -> [a]
scanl1 _ []       = []
scanl1 f (x : xs) = scanl f x xs

scanr :: (a -> b -> b) -> b -> [a] -> [b]
scanr _ end []       = [end]
scanr f end (x : xs) = let later = scanr f end xs in f x (head later) : later

scanr1 :: (a -> a -> a) -> [a] -> [a]
scanr1 _ []               = []
scanr1 _ [x]              = [x]
scanr1 f (x : xs@(_ : _)) = let later = scanr1 f xs in f x (head later) : later

unfoldr :: (b -> Maybe (a, b)) -> b -> [a]
unfoldr step seed = case step seed of
  Just (x, next) -> x : unfoldr step next
  Nothing        -> []

mapAccumL :: (s -> a -> (s, b)) -> s -> [a] -> (s, [b])
mapAccumL _    state []       = (state, [])
mapAccumL step state (x : xs) = (final, y : ys)
  where
    (next, y)   = step state x
    (final, ys) = mapAccumL step next xs

mapAccumR :: (s -> a -> (s, b)) -> s -> [a] -> (s, [b])
mapAccumR _    state []       = (state, [])
mapAccumR step state (x : xs) = (final, y : ys)
  where
    (final, y) = step next x
    (next, ys) = mapAccumR step state xs
