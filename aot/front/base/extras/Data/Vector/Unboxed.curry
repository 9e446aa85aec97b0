--- Vectors of `Int`, `Float`, `Char` or `Bool`, held flat, which never change. Making one evaluates all its items.
--- Import it qualified.

module Data.Vector.Unboxed
  ( Vector, IOVector, Unbox, length, null, (!), (!?), unsafeIndex, head, last, slice, init, tail, take, drop, splitAt
  , uncons, empty, singleton, replicate, generate, iterateN, unfoldr, enumFromN, enumFromTo, replicateM, generateM
  , cons, snoc, (++), concat, force, (//), accum, reverse, backpermute, map, imap, concatMap, mapM, mapM_, imapM_
  , forM, forM_, zipWith, filter, mapMaybe, partition, span, break, takeWhile, dropWhile, elem, notElem, find
  , findIndex, elemIndex, foldl, foldl', foldl1', ifoldl', foldr, foldM, foldM', scanl, all, any, and, or, sum
  , product, maximum, minimum, maxIndex, minIndex, toList, fromList, fromListN, freeze, unsafeFreeze, thaw, copy
  ) where

import qualified Data.List as List
import qualified Data.Vector.Unboxed.Mutable as Mutable
import Internal.Slices
import Internal.Unboxed

infixl 9 !, !?, //
infixr 5 ++

--- The number of items.
length :: Vector a -> Int
length vector = prim_length vector

--- Whether there is no item.
null :: Vector a -> Bool
null vector = length vector == 0

--- The item at an index. One that is out of range is an error.
(!) :: Unbox a => Vector a -> Int -> a
vector ! index = itemAt vector index

--- The item at an index, if there is one.
(!?) :: Unbox a => Vector a -> Int -> Maybe a
vector !? index = if index >= 0 && index < length vector then Just $! vector ! index else Nothing

--- The same as `!`, and checked like it.
unsafeIndex :: Unbox a => Vector a -> Int -> a
unsafeIndex vector index = vector ! index

--- The first item. An empty vector is an error.
head :: Unbox a => Vector a -> a
head vector = vector ! 0

--- The last item. An empty vector is an error.
last :: Unbox a => Vector a -> a
last vector = vector ! (length vector - 1)

--- `slice start count` shares those items, with no copy. A range that is not all there is an error.
slice :: Int -> Int -> Vector a -> Vector a
slice start count vector = checkedSlice (between vector) start count (length vector)

between :: Vector a -> Int -> Int -> Vector a
between vector from to = prim_subslice vector from to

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
uncons :: Unbox a => Vector a -> Maybe (a, Vector a)
uncons vector = fmap (\x -> (x, drop 1 vector)) (vector !? 0)

--- The vector with no item.
empty :: Unbox a => Vector a
empty = fromList []

--- The vector of one item.
singleton :: Unbox a => a -> Vector a
singleton x = fromList [x]

--- So many times one item. A negative length is an error.
replicate :: Unbox a => Int -> a -> Vector a
replicate count x = prim_repeatItems (checkedLength count) (singleton x)

--- So many items, each a function of its index. A negative length is an error.
generate :: Unbox a => Int -> (Int -> a) -> Vector a
generate count f = fromList (Prelude.map f [0 .. checkedLength count - 1])

--- So many items, each a function of the one before. A negative length is an error.
iterateN :: Unbox a => Int -> (a -> a) -> a -> Vector a
iterateN count f x = fromListN (checkedLength count) (iterate f x)

--- The items that a function makes from a seed, until it gives `Nothing`.
unfoldr :: Unbox a => (b -> Maybe (a, b)) -> b -> Vector a
unfoldr step seed = fromList (List.unfoldr step seed)

--- So many numbers, counting up from the first. A negative length is an error.
enumFromN :: (Unbox a, Num a) => a -> Int -> Vector a
enumFromN start count = generate count (\index -> start + fromInt index)

--- The items from one to another.
enumFromTo :: (Unbox a, Enum a) => a -> a -> Vector a
enumFromTo start end = fromList [start .. end]

--- The results of running an action so many times. A negative length is an error.
replicateM :: (Unbox a, Monad m) => Int -> m a -> m (Vector a)
replicateM count action = generateM count (\_ -> action)

--- The results of an action for each index. A negative length is an error.
generateM :: (Unbox a, Monad m) => Int -> (Int -> m a) -> m (Vector a)
generateM count action = collected (Prelude.map action [0 .. checkedLength count - 1]) >>= return . fromList

--- A copy with an item in front.
cons :: Unbox a => a -> Vector a -> Vector a
cons x vector = singleton x ++ vector

--- A copy with an item at the end.
snoc :: Unbox a => Vector a -> a -> Vector a
snoc vector x = vector ++ singleton x

--- One vector after another.
(++) :: Unbox a => Vector a -> Vector a -> Vector a
left ++ right = mappend left right

--- All vectors, one after another.
concat :: Unbox a => [Vector a] -> Vector a
concat vectors = mconcat vectors

--- A copy, which does not keep the rest of a vector that this is a slice of.
force :: Unbox a => Vector a -> Vector a
force vector = concat [vector]

--- A copy with the items at these indexes replaced, from first to last.
(//) :: Unbox a => Vector a -> [(Int, a)] -> Vector a
vector // changes = accum (\_ new -> new) vector changes

--- A copy in which each of these values has been combined with the item at its index.
accum :: Unbox a => (a -> b -> a) -> Vector a -> [(Int, b)] -> Vector a
accum combine vector changes = resultOf $ do
  copy <- thaw vector
  Prelude.mapM_ (\(index, y) -> Mutable.modify copy (\x -> combine x y) index) changes
  freeze copy

--- The items from last to first.
reverse :: Unbox a => Vector a -> Vector a
reverse vector = generate (length vector) (\index -> vector ! (length vector - 1 - index))

--- The items at these indexes.
backpermute :: Unbox a => Vector a -> Vector Int -> Vector a
backpermute vector indexes = map (vector !) indexes

--- A function of each item.
map :: (Unbox a, Unbox b) => (a -> b) -> Vector a -> Vector b
map f vector = fromList (Prelude.map f (toList vector))

--- A function of each index and item.
imap :: (Unbox a, Unbox b) => (Int -> a -> b) -> Vector a -> Vector b
imap f vector = fromList (Prelude.zipWith f [0 ..] (toList vector))

--- The vectors that a function gives for the items, one after another.
concatMap :: (Unbox a, Unbox b) => (a -> Vector b) -> Vector a -> Vector b
concatMap f vector = concat (Prelude.map f (toList vector))

--- The results of an action for each item.
mapM :: (Unbox a, Unbox b, Monad m) => (a -> m b) -> Vector a -> m (Vector b)
mapM action vector = collected (Prelude.map action (toList vector)) >>= return . fromList

--- Runs an action for each item.
mapM_ :: (Unbox a, Monad m) => (a -> m b) -> Vector a -> m ()
mapM_ action vector = Prelude.mapM_ action (toList vector)

--- Runs an action for each index and item.
imapM_ :: (Unbox a, Monad m) => (Int -> a -> m b) -> Vector a -> m ()
imapM_ action vector = forIndexes (length vector) (\index -> action index (vector ! index))

--- `mapM` with its arguments the other way round.
forM :: (Unbox a, Unbox b, Monad m) => Vector a -> (a -> m b) -> m (Vector b)
forM vector action = mapM action vector

--- `mapM_` with its arguments the other way round.
forM_ :: (Unbox a, Monad m) => Vector a -> (a -> m b) -> m ()
forM_ vector action = mapM_ action vector

--- A function of the items at each index that both vectors have.
zipWith :: (Unbox a, Unbox b, Unbox c) => (a -> b -> c) -> Vector a -> Vector b -> Vector c
zipWith f left right = fromList (Prelude.zipWith f (toList left) (toList right))

--- The items that pass a test.
filter :: Unbox a => (a -> Bool) -> Vector a -> Vector a
filter passes vector = fromList (Prelude.filter passes (toList vector))

--- What a function gives for the items, where it gives anything.
mapMaybe :: (Unbox a, Unbox b) => (a -> Maybe b) -> Vector a -> Vector b
mapMaybe f vector = fromList [y | x <- toList vector, Just y <- [f x]]

--- The items that pass a test, and the others.
partition :: Unbox a => (a -> Bool) -> Vector a -> (Vector a, Vector a)
partition passes vector = case List.partition passes (toList vector) of (yes, no) -> (fromList yes, fromList no)

--- The first items as far as they pass a test, and the rest, with no copy.
span :: Unbox a => (a -> Bool) -> Vector a -> (Vector a, Vector a)
span passes vector = splitAt (firstFailing (\index -> passes (vector ! index)) 0 (length vector)) vector

--- Splits before the first item that passes a test, with no copy.
break :: Unbox a => (a -> Bool) -> Vector a -> (Vector a, Vector a)
break stops vector = span (not . stops) vector

--- The first part of `span`.
takeWhile :: Unbox a => (a -> Bool) -> Vector a -> Vector a
takeWhile passes vector = fst (span passes vector)

--- The second part of `span`.
dropWhile :: Unbox a => (a -> Bool) -> Vector a -> Vector a
dropWhile passes vector = snd (span passes vector)

--- Whether an item equals this one.
elem :: (Unbox a, Eq a) => a -> Vector a -> Bool
elem x vector = any (== x) vector

--- Whether no item equals this one.
notElem :: (Unbox a, Eq a) => a -> Vector a -> Bool
notElem x vector = not (elem x vector)

--- The first item that passes a test.
find :: Unbox a => (a -> Bool) -> Vector a -> Maybe a
find passes vector = List.find passes (toList vector)

--- The index of the first item that passes a test.
findIndex :: Unbox a => (a -> Bool) -> Vector a -> Maybe Int
findIndex passes vector = List.findIndex passes (toList vector)

--- The index of the first item that equals this one.
elemIndex :: (Unbox a, Eq a) => a -> Vector a -> Maybe Int
elemIndex x vector = findIndex (== x) vector

--- Combines the items from the left.
foldl :: Unbox a => (b -> a -> b) -> b -> Vector a -> b
foldl step start vector = Prelude.foldl step start (toList vector)

--- Combines the items from the left, and evaluates each result at once.
foldl' :: Unbox a => (b -> a -> b) -> b -> Vector a -> b
foldl' step start vector = foldStrictly step start (toList vector)

--- `foldl'` that starts from the first item. An empty vector is an error.
foldl1' :: Unbox a => (a -> a -> a) -> Vector a -> a
foldl1' step vector = foldl' step (head vector) (drop 1 vector)

--- `foldl'` with each index too.
ifoldl' :: Unbox a => (b -> Int -> a -> b) -> b -> Vector a -> b
ifoldl' step start vector = foldStrictly (\sofar index -> step sofar index (vector ! index)) start [0 .. length vector - 1]

--- Combines the items from the right.
foldr :: Unbox a => (a -> b -> b) -> b -> Vector a -> b
foldr step end vector = Prelude.foldr step end (toList vector)

--- Combines the items from the left by an action.
foldM :: (Unbox a, Monad m) => (b -> a -> m b) -> b -> Vector a -> m b
foldM step start vector = foldActions step start (toList vector)

--- Like `foldM`, but it evaluates each result at once.
foldM' :: (Unbox a, Monad m) => (b -> a -> m b) -> b -> Vector a -> m b
foldM' step start vector = foldM (\sofar x -> sofar `seq` step sofar x) start vector

--- The start, and each result of a fold from the left.
scanl :: (Unbox a, Unbox b) => (b -> a -> b) -> b -> Vector a -> Vector b
scanl step start vector = fromList (List.scanl step start (toList vector))

--- Whether every item passes a test.
all :: Unbox a => (a -> Bool) -> Vector a -> Bool
all passes vector = Prelude.all passes (toList vector)

--- Whether some item passes a test.
any :: Unbox a => (a -> Bool) -> Vector a -> Bool
any passes vector = Prelude.any passes (toList vector)

--- Whether every item is `True`.
and :: Vector Bool -> Bool
and vector = all id vector

--- Whether some item is `True`.
or :: Vector Bool -> Bool
or vector = any id vector

--- The sum of the items.
sum :: (Unbox a, Num a) => Vector a -> a
sum vector = foldl' (+) 0 vector

--- The product of the items.
product :: (Unbox a, Num a) => Vector a -> a
product vector = foldl' (*) 1 vector

--- The greatest item. An empty vector is an error.
maximum :: (Unbox a, Ord a) => Vector a -> a
maximum vector = foldl1' max vector

--- The least item. An empty vector is an error.
minimum :: (Unbox a, Ord a) => Vector a -> a
minimum vector = foldl1' min vector

--- The index of the first greatest item. An empty vector is an error.
maxIndex :: (Unbox a, Ord a) => Vector a -> Int
maxIndex vector = bestIndex (>) vector

--- The index of the first least item. An empty vector is an error.
minIndex :: (Unbox a, Ord a) => Vector a -> Int
minIndex vector = bestIndex (<) vector

bestIndex :: Unbox a => (a -> a -> Bool) -> Vector a -> Int
bestIndex beats vector = head vector `seq` ifoldl' (\best index x -> if beats x (vector ! best) then index else best) 0 vector

--- The items as a list.
toList :: Unbox a => Vector a -> [a]
toList vector = itemsOf vector

--- The items of a list as a vector.
fromList :: Unbox a => [a] -> Vector a
fromList items = vectorOf items

--- At most so many of the first items of a list, as a vector.
fromListN :: Unbox a => Int -> [a] -> Vector a
fromListN count items = fromList (Prelude.take count items)

--- A copy of the items that a mutable vector has now.
freeze :: Unbox a => IOVector a -> IO (Vector a)
freeze vector = IO (\_ -> finish (prim_freeze (sortOf vector) vector))

--- The same as `freeze`: it copies too.
unsafeFreeze :: Unbox a => IOVector a -> IO (Vector a)
unsafeFreeze vector = freeze vector

--- A mutable copy.
thaw :: Unbox a => Vector a -> IO (IOVector a)
thaw vector = extendedTo (length vector) vector

--- Writes the items over those of a mutable vector, which must have the same length.
copy :: IOVector a -> Vector a -> IO ()
copy target source = copied target source
