-- The machine's slices and buffers, on which vectors, texts, byte strings and hash tables are built.
-- The types here say less than the machine checks. Evaluating an operation on a buffer runs it, so it belongs inside an action.

module Internal.Slices where

-- The sorts of items, as the primitives number them.
valueSort, intSort, charSort, boolSort, floatSort, byteSort, textSort :: Int
valueSort = 0
intSort   = 1
charSort  = 2
boolSort  = 3
floatSort = 4
byteSort  = 5
textSort  = 6

prim_length :: s -> Int
prim_length external

prim_subslice, prim_subValues, prim_viewBuffer :: s -> Int -> Int -> s
prim_subslice external
prim_subValues external
prim_viewBuffer external

prim_itemValue, prim_getValue :: s -> Int -> Done a
prim_itemValue external
prim_getValue external

prim_itemInt, prim_itemByte, prim_getInt, prim_getByte :: s -> Int -> Int
prim_itemInt external
prim_itemByte external
prim_getInt external
prim_getByte external

prim_itemFloat, prim_getFloat :: s -> Int -> Float
prim_itemFloat external
prim_getFloat external

prim_packItems :: Int -> [a] -> s
prim_packItems external

prim_packValues :: [a] -> s
prim_packValues external

prim_joinItems :: Int -> [s] -> s
prim_joinItems external

prim_joinValues :: [s] -> s
prim_joinValues external

prim_repeatItems :: Int -> s -> s
prim_repeatItems external

prim_withSort, prim_freeze :: Int -> s -> t
prim_withSort external
prim_freeze external

prim_newBuffer :: Int -> Int -> a -> b
prim_newBuffer external

prim_fillBuffer :: b -> a -> ()
prim_fillBuffer external

prim_copyItems :: b -> s -> ()
prim_copyItems external

prim_setValue :: b -> Int -> a -> ()
prim_setValue external

prim_setInt, prim_setByte :: b -> Int -> Int -> ()
prim_setInt external
prim_setByte external

prim_setFloat :: b -> Int -> Float -> ()
prim_setFloat external

-- A slice of the items of a list, which are evaluated from left to right.
packed :: Int -> [a] -> s
packed sort items = inChunks (\x rest -> ensureNotFree x `seq` rest) (prim_packItems sort) (prim_joinItems sort) items

-- The same with no item evaluated.
packedValues :: [a] -> s
packedValues items = inChunks (\_ rest -> rest) prim_packValues prim_joinValues items

-- Packs a list a thousand items at a time, so that a long one is never there as a whole.
inChunks :: (a -> s -> s) -> ([a] -> s) -> ([s] -> s) -> [a] -> s
inChunks after packReversed joinReversed list = fill [] [] chunkLength list
  where
    fill done chunk room items = case items of
      [] -> let final = packReversed chunk in if null done then final else final `seq` joinReversed (final : done)
      x : xs
        | room > 0  -> after x (fill done (x : chunk) (room - 1) xs)
        | otherwise -> let full = packReversed chunk in full `seq` fill (full : done) [] chunkLength items

chunkLength :: Int
chunkLength = 1024

-- The slices of a list, evaluated and last to first, as the primitives that join them need it.
reversedSlices :: [s] -> [s]
reversedSlices slices = onto [] slices
  where
    onto done parts = case parts of
      []          -> done
      part : rest -> ensureNotFree part `seq` onto (part : done) rest

joined :: Int -> [s] -> s
joined sort slices = prim_joinItems sort (reversedSlices slices)

-- The items at the indexes from one number up to, but not with, another. Each is taken when its cell is made.
itemsBetween :: (Int -> a) -> Int -> Int -> [a]
itemsBetween itemAt from to
  | from >= to = []
  | otherwise  = let x = itemAt from in x `seq` x : itemsBetween itemAt (from + 1) to

-- The first index from this one on that fails a test, or else the end.
firstFailing :: (Int -> Bool) -> Int -> Int -> Int
firstFailing passes from to = if from < to && passes from then firstFailing passes (from + 1) to else from

-- Runs an action for each index from 0 up to, but not with, a number.
forIndexes :: Monad m => Int -> (Int -> m b) -> m ()
forIndexes count action = from 0
  where
    from index = if index >= count then return () else action index >> from (index + 1)

foldStrictly :: (b -> a -> b) -> b -> [a] -> b
foldStrictly step sofar items = sofar `seq` case items of
  []     -> sofar
  x : xs -> foldStrictly step (step sofar x) xs

foldActions :: Monad m => (b -> a -> m b) -> b -> [a] -> m b
foldActions step sofar items = case items of
  []     -> return sofar
  x : xs -> step sofar x >>= \next -> foldActions step next xs

-- The results of actions. In `IO` it needs no stack.
collected :: Monad m => [m a] -> m [a]
collected actions = foldActions (\done action -> action >>= \x -> return (x : done)) [] actions >>= return . reverse

-- The length of a new vector.
checkedLength :: Int -> Int
checkedLength count = if count >= 0 then count else error ("a vector cannot have the length " ++ show count)

-- Gives a part of a vector, by its first index and its end, if the vector has all of it.
checkedSlice :: (Int -> Int -> v) -> Int -> Int -> Int -> v
checkedSlice part start count size
  | start >= 0 && count >= 0 && start + count <= size = part start (start + count)
  | otherwise = error ("the slice of " ++ show count ++ " items at " ++ show start
                       ++ " is out of range: the length is " ++ show size)

-- Copies a slice or a buffer to a buffer of the same length.
copied :: b -> s -> IO ()
copied target source
  | prim_length target == prim_length source = IO (\_ -> finish (prim_copyItems target source))
  | otherwise = error ("cannot copy " ++ show (prim_length source) ++ " items to a vector of length "
                       ++ show (prim_length target))

-- A buffer of this length that starts with the items of a slice or a buffer, and goes on with one item.
extended :: Int -> Int -> a -> s -> IO b
extended sort count filler source = IO (\_ ->
  let buffer = prim_newBuffer sort (checkedLength count) filler in prim_copyItems buffer source `seq` Done buffer)

-- The result of an action that touches only buffers of its own.
resultOf :: IO a -> a
resultOf action = case runIO action () of Done x -> x
