--- Vectors of lazy items, which never change. Import it qualified.

module Data.Vector
  ( Vector, IOVector, length, null, (!), (!?), unsafeIndex, head, last, slice, init, tail, take, drop, splitAt, uncons
  , empty, singleton, replicate, generate, iterateN, unfoldr, enumFromN, enumFromTo, replicateM, generateM, cons, snoc
  , (++), concat, force, (//), accum, reverse, backpermute, indexed, map, imap, concatMap, mapM, mapM_, imapM_, forM
  , forM_, zipWith, zip, unzip, filter, mapMaybe, partition, span, break, takeWhile, dropWhile, elem, notElem, find
  , findIndex, elemIndex, foldl, foldl', foldl1', ifoldl', foldr, foldM, foldM', scanl, all, any, and, or, sum
  , product, maximum, minimum, maxIndex, minIndex, toList, fromList, fromListN, freeze, unsafeFreeze, thaw, copy
  ) where

import qualified Data.List as List
import qualified Data.Vector.Mutable as Mutable
import Internal.Lazy
import Internal.Slices

infixl 9 !, !?, //
infixr 5 ++

--- The number of items.
length :: Vector a -> Int
length vector = prim_length (valuesOf vector)

--- Whether there is no item.
null :: Vector a -> Bool
null vector = length vector == 0

--- The item at an index. One that is out of range is an error.
(!) :: Vector a -> Int -> a
vector ! index = case prim_itemValue (valuesOf vector) index of Done x -> x

--- The item at an index, if there is one.
(!?) :: Vector a -> Int -> Maybe a
vector !? index
  | index >= 0 && index < length vector = case prim_itemValue (valuesOf vector) index of Done x -> Just x
  | otherwise                           = Nothing

--- The same as `!`, and checked like it.
unsafeIndex :: Vector a -> Int -> a
unsafeIndex vector index = vector ! index

--- The first item. An empty vector is an error.
head :: Vector a -> a
head vector = vector ! 0

--- The last item. An empty vector is an error.
last :: Vector a -> a
last vector = vector ! (length vector - 1)

--- `slice start count` shares those items, with no copy. A range that is not all there is an error.
slice :: Int -> Int -> Vector a -> Vector a
slice start count vector = checkedSlice (between vector) start count (length vector)

between :: Vector a -> Int -> Int -> Vector a
between vector from to = over (prim_subValues (valuesOf vector) from to)

--- All but the last item, with no copy. An empty vector is an error.
init :: Vector a -> Vector a
init vector = slice 0 (length vector - 1) vector

--- All but the first item, with no copy. An empty vector is an error.
tail :: Vector a -> Vector a
tail vector = slice 1 (length vector - 1) vector

--- At most so many of the first items, with no copy.
take :: Int -> Vector a -> Vector a
take count vector = between vector 0 count

--- All but so many of the first items, with no copy.
drop :: Int -> Vector a -> Vector a
drop count vector = between vector count (length vector)

--- `take` and `drop` at once.
splitAt :: Int -> Vector a -> (Vector a, Vector a)
splitAt count vector = (take count vector, drop count vector)

--- The first item and the others, if there is any.
uncons :: Vector a -> Maybe (a, Vector a)
uncons vector = fmap (\x -> (x, drop 1 vector)) (vector !? 0)

--- The vector with no item.
empty :: Vector a
empty = fromList []

--- The vector of one item.
singleton :: a -> Vector a
singleton x = fromList [x]

--- So many times one item. A negative length is an error.
replicate :: Int -> a -> Vector a
replicate count x = fromList (Prelude.replicate (checkedLength count) x)

--- So many items, each a function of its index. A negative length is an error.
generate :: Int -> (Int -> a) -> Vector a
generate count f = fromList (Prelude.map f [0 .. checkedLength count - 1])

--- So many items, each a function of the one before. A negative length is an error.
iterateN :: Int -> (a -> a) -> a -> Vector a
iterateN count f x = fromListN (checkedLength count) (iterate f x)

--- The items that a function makes from a seed, until it gives `Nothing`.
unfoldr :: (b -> Maybe (a, b)) -> b -> Vector a
unfoldr step seed = fromList (List.unfoldr step seed)

--- So many numbers, counting up from the first. A negative length is an error.
enumFromN :: Num a => a -> Int -> Vector a
enumFromN start count = generate count (\index -> start + fromInt index)

--- The items from one to another.
enumFromTo :: Enum a => a -> a -> Vector a
enumFromTo start end = fromList [start .. end]

--- The results of running an action so many times. A negative length is an error.
replicateM :: Monad m => Int -> m a -> m (Vector a)
replicateM count action = generateM count (\_ -> action)

--- The results of an action for each index. A negative length is an error.
generateM :: Monad m => Int -> (Int -> m a) -> m (Vector a)
generateM count action = collected (Prelude.map action [0 .. checkedLength count - 1]) >>= return . fromList

--- A copy with an item in front.
cons :: a -> Vector a -> Vector a
cons x vector = singleton x ++ vector

--- A copy with an item at the end.
snoc :: Vector a -> a -> Vector a
snoc vector x = vector ++ singleton x

--- One vector after another.
(++) :: Vector a -> Vector a -> Vector a
left ++ right = mappend left right

--- All vectors, one after another.
concat :: [Vector a] -> Vector a
concat vectors = mconcat vectors

--- A copy, which does not keep the rest of a vector that this is a slice of.
force :: Vector a -> Vector a
force vector = concat [vector]

--- A copy with the items at these indexes replaced, from first to last.
(//) :: Vector a -> [(Int, a)] -> Vector a
vector // changes = accum (\_ new -> new) vector changes

--- A copy in which each of these values has been combined with the item at its index.
accum :: (a -> b -> a) -> Vector a -> [(Int, b)] -> Vector a
accum combine vector changes = resultOf $ do
  copy <- thaw vector
  Prelude.mapM_ (\(index, y) -> Mutable.modify copy (\x -> combine x y) index) changes
  freeze copy

--- The items from last to first.
reverse :: Vector a -> Vector a
reverse vector = fromList (Prelude.reverse (toList vector))

--- The items at these indexes.
backpermute :: Vector a -> Vector Int -> Vector a
backpermute vector indexes = map (vector !) indexes

--- Each item with its index.
indexed :: Vector a -> Vector (Int, a)
indexed vector = imap (,) vector

--- A function of each item.
map :: (a -> b) -> Vector a -> Vector b
map f vector = fromList (Prelude.map f (toList vector))

--- A function of each index and item.
imap :: (Int -> a -> b) -> Vector a -> Vector b
imap f vector = fromList (Prelude.zipWith f [0 ..] (toList vector))

--- The vectors that a function gives for the items, one after another.
concatMap :: (a -> Vector b) -> Vector a -> Vector b
concatMap f vector = concat (Prelude.map f (toList vector))

--- The results of an action for each item.
mapM :: Monad m => (a -> m b) -> Vector a -> m (Vector b)
mapM action vector = collected (Prelude.map action (toList vector)) >>= return . fromList

--- Runs an action for each item.
mapM_ :: Monad m => (a -> m b) -> Vector a -> m ()
mapM_ action vector = Prelude.mapM_ action (toList vector)

--- Runs an action for each index and item.
imapM_ :: Monad m => (Int -> a -> m b) -> Vector a -> m ()
imapM_ action vector = forIndexes (length vector) (\index -> action index (vector ! index))

--- `mapM` with its arguments the other way round.
forM :: Monad m => Vector a -> (a -> m b) -> m (Vector b)
forM vector action = mapM action vector

--- `mapM_` with its arguments the other way round.
forM_ :: Monad m => Vector a -> (a -> m b) -> m ()
forM_ vector action = mapM_ action vector

--- A function of the items at each index that both vectors have.
zipWith :: (a -> b -> c) -> Vector a -> Vector b -> Vector c
zipWith f left right = fromList (Prelude.zipWith f (toList left) (toList right))

--- The pairs of the items at each index that both vectors have.
zip :: Vector a -> Vector b -> Vector (a, b)
zip left right = zipWith (,) left right

--- The first parts of the items, and the second.
unzip :: Vector (a, b) -> (Vector a, Vector b)
unzip pairs = (map fst pairs, map snd pairs)

--- The items that pass a test.
filter :: (a -> Bool) -> Vector a -> Vector a
filter passes vector = fromList (Prelude.filter passes (toList vector))

--- What a function gives for the items, where it gives anything.
mapMaybe :: (a -> Maybe b) -> Vector a -> Vector b
mapMaybe f vector = fromList [y | x <- toList vector, Just y <- [f x]]

--- The items that pass a test, and the others.
partition :: (a -> Bool) -> Vector a -> (Vector a, Vector a)
partition passes vector = case List.partition passes (toList vector) of (yes, no) -> (fromList yes, fromList no)

--- The first items as far as they pass a test, and the rest, with no copy.
span :: (a -> Bool) -> Vector a -> (Vector a, Vector a)
span passes vector = splitAt (firstFailing (\index -> passes (vector ! index)) 0 (length vector)) vector

--- Splits before the first item that passes a test, with no copy.
break :: (a -> Bool) -> Vector a -> (Vector a, Vector a)
break stops vector = span (not . stops) vector

--- The first part of `span`.
takeWhile :: (a -> Bool) -> Vector a -> Vector a
takeWhile passes vector = fst (span passes vector)

--- The second part of `span`.
dropWhile :: (a -> Bool) -> Vector a -> Vector a
dropWhile passes vector = snd (span passes vector)

--- Whether an item equals this one.
elem :: Eq a => a -> Vector a -> Bool
elem x vector = any (== x) vector

--- Whether no item equals this one.
notElem :: Eq a => a -> Vector a -> Bool
notElem x vector = not (elem x vector)

--- The first item that passes a test.
find :: (a -> Bool) -> Vector a -> Maybe a
find passes vector = List.find passes (toList vector)

--- The index of the first item that passes a test.
findIndex :: (a -> Bool) -> Vector a -> Maybe Int
findIndex passes vector = List.findIndex passes (toList vector)

--- The index of the first item that equals this one.
elemIndex :: Eq a => a -> Vector a -> Maybe Int
elemIndex x vector = findIndex (== x) vector

--- Combines the items from the left.
foldl :: (b -> a -> b) -> b -> Vector a -> b
foldl step start vector = Prelude.foldl step start (toList vector)

--- Combines the items from the left, and evaluates each result at once.
foldl' :: (b -> a -> b) -> b -> Vector a -> b
foldl' step start vector = foldStrictly step start (toList vector)

--- `foldl'` that starts from the first item. An empty vector is an error.
foldl1' :: (a -> a -> a) -> Vector a -> a
foldl1' step vector = foldl' step (head vector) (drop 1 vector)

--- `foldl'` with each index too.
ifoldl' :: (b -> Int -> a -> b) -> b -> Vector a -> b
ifoldl' step start vector = foldStrictly (\sofar index -> step sofar index (vector ! index)) start [0 .. length vector - 1]

--- Combines the items from the right.
foldr :: (a -> b -> b) -> b -> Vector a -> b
foldr step end vector = Prelude.foldr step end (toList vector)

--- Combines the items from the left by an action.
foldM :: Monad m => (b -> a -> m b) -> b -> Vector a -> m b
foldM step start vector = foldActions step start (toList vector)

--- Like `foldM`, but it evaluates each result at once.
foldM' :: Monad m => (b -> a -> m b) -> b -> Vector a -> m b
foldM' step start vector = foldM (\sofar x -> sofar `seq` step sofar x) start vector

--- The start, and each result of a fold from the left.
scanl :: (b -> a -> b) -> b -> Vector a -> Vector b
scanl step start vector = fromList (List.scanl step start (toList vector))

--- Whether every item passes a test.
all :: (a -> Bool) -> Vector a -> Bool
all passes vector = Prelude.all passes (toList vector)

--- Whether some item passes a test.
any :: (a -> Bool) -> Vector a -> Bool
any passes vector = Prelude.any passes (toList vector)

--- Whether every item is `True`.
and :: Vector Bool -> Bool
and vector = all id vector

--- Whether some item is `True`.
or :: Vector Bool -> Bool
or vector = any id vector

--- The sum of the items.
sum :: Num a => Vector a -> a
sum vector = foldl' (+) 0 vector

--- The product of the items.
product :: Num a => Vector a -> a
product vector = foldl' (*) 1 vector

--- The greatest item. An empty vector is an error.
maximum :: Ord a => Vector a -> a
maximum vector = foldl1' max vector

--- The least item. An empty vector is an error.
minimum :: Ord a => Vector a -> a
minimum vector = foldl1' min vector

--- The index of the first greatest item. An empty vector is an error.
maxIndex :: Ord a => Vector a -> Int
maxIndex vector = bestIndex (>) vector

--- The index of the first least item. An empty vector is an error.
minIndex :: Ord a => Vector a -> Int
minIndex vector = bestIndex (<) vector

bestIndex :: (a -> a -> Bool) -> Vector a -> Int
bestIndex beats vector = head vector `seq` ifoldl' (\best index x -> if beats x (vector ! best) then index else best) 0 vector

--- The items as a list.
toList :: Vector a -> [a]
toList vector = itemsOf vector

--- The items of a list as a vector.
fromList :: [a] -> Vector a
fromList items = vectorOf items

--- At most so many of the first items of a list, as a vector.
fromListN :: Int -> [a] -> Vector a
fromListN count items = fromList (Prelude.take count items)

--- A copy of the items that a mutable vector has now.
freeze :: IOVector a -> IO (Vector a)
freeze vector = IO (\_ -> finish (over (prim_freeze valueSort vector)))

--- The same as `freeze`: it copies too.
unsafeFreeze :: IOVector a -> IO (Vector a)
unsafeFreeze vector = freeze vector

--- A mutable copy.
thaw :: Vector a -> IO (IOVector a)
thaw vector = extended valueSort (length vector) unwritten (valuesOf vector)

--- Writes the items over those of a mutable vector, which must have the same length.
copy :: IOVector a -> Vector a -> IO ()
copy target source = copied target (valuesOf source)
