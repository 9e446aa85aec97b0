--- Mutable vectors of lazy items. Backtracking undoes a write, as it does for an `IORef`. Import it qualified.

module Data.Vector.Mutable
  ( IOVector, length, null, slice, take, drop, splitAt, new, replicate, generate, replicateM, generateM, clone, grow
  , read, write, modify, swap, exchange, unsafeRead, unsafeWrite, set, copy, move, mapM_, imapM_, forM_, foldl'
  ) where

import Internal.Lazy
import Internal.Slices

--- The number of items, which never changes.
length :: IOVector a -> Int
length vector = prim_length vector

--- Whether there is no item.
null :: IOVector a -> Bool
null vector = length vector == 0

--- `slice start count` shares those items: a write to either vector shows in both. A range that is not all there is an
--- error. Single items of a slice are slower to reach than those of a whole vector.
slice :: Int -> Int -> IOVector a -> IOVector a
slice start count vector = checkedSlice (prim_viewBuffer vector) start count (length vector)

--- The slice of at most so many of the first items.
take :: Int -> IOVector a -> IOVector a
take count vector = prim_viewBuffer vector 0 count

--- The slice of all but so many of the first items.
drop :: Int -> IOVector a -> IOVector a
drop count vector = prim_viewBuffer vector count (length vector)

--- `take` and `drop` at once.
splitAt :: Int -> IOVector a -> (IOVector a, IOVector a)
splitAt count vector = (take count vector, drop count vector)

--- A vector of so many items, each an error until it is written. A negative length is an error.
new :: Int -> IO (IOVector a)
new count = replicate count unwritten

--- A vector of so many times one item. A negative length is an error.
replicate :: Int -> a -> IO (IOVector a)
replicate count x = IO (\_ -> finish (prim_newBuffer valueSort (checkedLength count) x))

--- A vector of so many items, each a function of its index. A negative length is an error.
generate :: Int -> (Int -> a) -> IO (IOVector a)
generate count f = generateM count (return . f)

--- A vector of the results of running an action so many times. A negative length is an error.
replicateM :: Int -> IO a -> IO (IOVector a)
replicateM count action = generateM count (\_ -> action)

--- A vector of the results of an action for each index. A negative length is an error.
generateM :: Int -> (Int -> IO a) -> IO (IOVector a)
generateM count action = do
  vector <- new count
  forIndexes count (\index -> action index >>= write vector index)
  return vector

--- A copy.
clone :: IOVector a -> IO (IOVector a)
clone vector = grow vector 0

--- A copy with so many more items, which are as `new` makes them. A negative number is an error.
grow :: IOVector a -> Int -> IO (IOVector a)
grow vector more = extended valueSort (length vector + checkedLength more) unwritten vector

--- The item at an index. One that is out of range is an error.
read :: IOVector a -> Int -> IO a
read vector index = IO (\_ -> prim_getValue vector index)

--- Replaces the item at an index. An index out of range is an error.
write :: IOVector a -> Int -> a -> IO ()
write vector index x = IO (\_ -> finish (prim_setValue vector index x))

--- Applies a function to the item at an index, lazily. An index out of range is an error.
modify :: IOVector a -> (a -> a) -> Int -> IO ()
modify vector f index = read vector index >>= \x -> write vector index (f x)

--- Exchanges the items at two indexes. An index out of range is an error.
swap :: IOVector a -> Int -> Int -> IO ()
swap vector first second = read vector first >>= exchange vector second >>= write vector first

--- Replaces the item at an index, and gives the old one. An index out of range is an error.
exchange :: IOVector a -> Int -> a -> IO a
exchange vector index x = read vector index >>= \old -> write vector index x >> return old

--- The same as `read`, and checked like it.
unsafeRead :: IOVector a -> Int -> IO a
unsafeRead vector index = read vector index

--- The same as `write`, and checked like it.
unsafeWrite :: IOVector a -> Int -> a -> IO ()
unsafeWrite vector index x = write vector index x

--- Replaces all items by one.
set :: IOVector a -> a -> IO ()
set vector x = IO (\_ -> finish (prim_fillBuffer vector x))

--- `copy target source` replaces all items by those of a vector of the same length. The two may overlap.
copy :: IOVector a -> IOVector a -> IO ()
copy target source = copied target source

--- The same as `copy`.
move :: IOVector a -> IOVector a -> IO ()
move target source = copy target source

--- Runs an action for each item, which is read when its turn comes.
mapM_ :: (a -> IO b) -> IOVector a -> IO ()
mapM_ action vector = imapM_ (\_ x -> action x) vector

--- `mapM_` with each index too.
imapM_ :: (Int -> a -> IO b) -> IOVector a -> IO ()
imapM_ action vector = forIndexes (length vector) (\index -> read vector index >>= action index)

--- `mapM_` with its arguments the other way round.
forM_ :: IOVector a -> (a -> IO b) -> IO ()
forM_ vector action = mapM_ action vector

--- Combines the items from the left, and evaluates each result at once.
foldl' :: (b -> a -> b) -> b -> IOVector a -> IO b
foldl' step start vector = foldActions next start [0 .. length vector - 1]
  where
    next sofar index = read vector index >>= \x -> return $! step sofar x
