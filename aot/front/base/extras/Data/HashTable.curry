--- Mutable hash tables. Import it qualified.
---
--- A key is evaluated to a normal form, and waits for its free variables. Two keys are the same if `===` says so. The
--- machine hashes them under a secret, so no choice of keys makes a table slow. Values stay lazy, but for that of
--- `insertWith`. Entries are listed in the order in which their keys came, and one that is deleted and inserted again
--- may keep its old place. Backtracking undoes a change, as it does for an `IORef`.

module Data.HashTable
  ( HashTable, new, newSized, fromList, insert, insertWith, mutate, delete, lookup, member, size
  , toList, keys, elems, foldM, mapM_
  ) where

import Data.IORef
import Internal.Slices

--- A table from keys to values.
newtype HashTable k v = HashTable (IORef Table)

external data Buffer

-- Entries are numbered as they come. One that is deleted keeps its key and its slot in the index until the table is full.
data Table = Table
  { hashIndex, keyBuffer, valueBuffer :: Buffer
  , presence    :: Buffer -- for each entry, 1 unless it is deleted
  , counts      :: Buffer -- the entries that are used, and those that are present
  }

usedCount, presentCount :: Int
usedCount    = 0
presentCount = 1

prim_claimEntry :: Buffer -> Buffer -> k -> Int -> Int
prim_claimEntry external

prim_growIndex :: Buffer -> Int -> Buffer
prim_growIndex external

-- Evaluates a value when the action runs.
now :: a -> IO a
now x = IO (\_ -> finish x)

-- Most keys have no parts, and need no walk.
groundKey :: k -> k
groundKey key = if prim_fieldCount (ensureNotFree key) == 0 then key else groundNormalForm key

--- An empty table.
new :: IO (HashTable k v)
new = newSized 0

--- An empty table with room for so many entries.
newSized :: Int -> IO (HashTable k v)
newSized room = emptyTable (max 8 room) >>= newIORef >>= return . HashTable

emptyTable :: Int -> IO Table
emptyTable room = do
  index <- zeros intSort (2 * room)
  allKeys <- zeros valueSort room
  values <- zeros valueSort room
  marks <- zeros boolSort room
  Table index allKeys values marks <$> zeros intSort 2

zeros :: Int -> Int -> IO Buffer
zeros sort count = IO (\_ -> finish (prim_newBuffer sort count (0 :: Int)))

--- A table of these entries. Of two with the same key, the later counts.
fromList :: Data k => [(k, v)] -> IO (HashTable k v)
fromList entries = new >>= \table -> Prelude.mapM_ (\(key, value) -> insert table key value) entries >> return table

-- The entry of a key, or a negative number. It may be deleted.
entryOf :: Table -> k -> IO Int
entryOf table key = IO (\_ -> finish (prim_claimEntry (hashIndex table) (keyBuffer table) key (-1)))

isPresent :: Table -> Int -> IO Bool
isPresent table entry = IO (\_ -> finish (entry >= 0 && prim_getByte (presence table) entry /= 0))

valueOf :: Table -> Int -> IO v
valueOf table entry = IO (\_ -> prim_getValue (valueBuffer table) entry)

setValue :: Table -> Int -> v -> IO ()
setValue table entry value = IO (\_ -> finish (prim_setValue (valueBuffer table) entry value))

countOf :: Table -> Int -> IO Int
countOf table which = IO (\_ -> finish (prim_getInt (counts table) which))

addToCount :: Table -> Int -> Int -> IO ()
addToCount table which more = IO (\_ -> finish (prim_setInt (counts table) which (prim_getInt (counts table) which + more)))

setPresence :: Table -> Int -> Bool -> IO ()
setPresence table entry present = do
  IO (\_ -> finish (prim_setByte (presence table) entry (if present then 1 else 0)))
  addToCount table presentCount (if present then 1 else -1)

-- The entry of a key, which is made if there is none. The table has room for that.
claim :: Table -> k -> IO Int
claim table key = do
  used <- countOf table usedCount
  entry <- IO (\_ -> finish (prim_claimEntry (hashIndex table) (keyBuffer table) key used))
  if entry /= used then return entry else do
    IO (\_ -> finish (prim_setValue (keyBuffer table) entry key))
    addToCount table usedCount 1
    return entry

-- The table, with room for one more entry.
roomy :: IORef Table -> IO Table
roomy reference = do
  table <- readIORef reference
  used <- countOf table usedCount
  if used < prim_length (keyBuffer table) then return table else do
    present <- countOf table presentCount
    later <- if 4 * present > 3 * used then doubled table else compacted table (max 8 (2 * present))
    writeIORef reference later
    return later

doubled :: Table -> IO Table
doubled table = do
  let room = 2 * prim_length (keyBuffer table)
  index <- IO (\_ -> finish (prim_growIndex (hashIndex table) (2 * room)))
  allKeys <- extended valueSort room () (keyBuffer table)
  values <- extended valueSort room () (valueBuffer table)
  marks <- extended boolSort room (0 :: Int) (presence table)
  Table index allKeys values marks <$> extended intSort 2 (0 :: Int) (counts table)

compacted :: Table -> Int -> IO Table
compacted table room = do
  later <- emptyTable room
  foldEntries (\_ key value -> claim later key >>= \entry -> setPresence later entry True >> setValue later entry value) () table
  return later

foldEntries :: (a -> k -> v -> IO a) -> a -> Table -> IO a
foldEntries step start table = countOf table usedCount >>= \used -> foldActions next start [0 .. used - 1]
  where
    next sofar entry = isPresent table entry >>= \present -> if not present then return sofar else do
      key <- IO (\_ -> prim_getValue (keyBuffer table) entry)
      value <- valueOf table entry
      step sofar key value

--- Gives a key a value, in place of any that it has.
insert :: Data k => HashTable k v -> k -> v -> IO ()
insert (HashTable reference) key value = do
  ground <- now (groundKey key)
  table <- roomy reference
  entry <- claim table ground
  present <- isPresent table entry
  if present then return () else setPresence table entry True
  setValue table entry value

--- Like `insert`, but if the key has a value, it gets `combine new old`. The value is evaluated at once.
insertWith :: Data k => HashTable k v -> (v -> v -> v) -> k -> v -> IO ()
insertWith (HashTable reference) combine key value = do
  ground <- now (groundKey key)
  table <- roomy reference
  entry <- claim table ground
  present <- isPresent table entry
  if present then valueOf table entry >>= \old -> setValue table entry $! combine value old
             else (setValue table entry $! value) >> setPresence table entry True

--- Gives a function the value of a key, if it has one. That says what value it is to have, and gives the result.
mutate :: Data k => HashTable k v -> k -> (Maybe v -> (Maybe v, a)) -> IO a
mutate table key change = lookup table key >>= \old -> case change old of
  (later, result) -> maybe (delete table key) (insert table key) later >> return result

--- Removes a key, if it is there.
delete :: Data k => HashTable k v -> k -> IO ()
delete table key = withEntry table key (return ()) (\found entry -> setPresence found entry False >> setValue found entry ())

--- The value of a key, if it has one.
lookup :: Data k => HashTable k v -> k -> IO (Maybe v)
lookup table key = withEntry table key (return Nothing) (\found entry -> fmap Just (valueOf found entry))

--- Whether a key has a value.
member :: Data k => HashTable k v -> k -> IO Bool
member table key = withEntry table key (return False) (\_ _ -> return True)

withEntry :: HashTable k v -> k -> IO a -> (Table -> Int -> IO a) -> IO a
withEntry (HashTable reference) key missing use = do
  ground <- now (groundKey key)
  table <- readIORef reference
  entry <- entryOf table ground
  present <- isPresent table entry
  if present then use table entry else missing

--- The number of entries.
size :: HashTable k v -> IO Int
size (HashTable reference) = readIORef reference >>= \table -> countOf table presentCount

--- The entries.
toList :: HashTable k v -> IO [(k, v)]
toList table = reverse <$> foldM (\earlier entry -> return (entry : earlier)) [] table

--- The keys.
keys :: HashTable k v -> IO [k]
keys table = map fst <$> toList table

--- The values.
elems :: HashTable k v -> IO [v]
elems table = map snd <$> toList table

--- Combines the entries by an action. It may or may not see a change that it makes to the table.
foldM :: (a -> (k, v) -> IO a) -> a -> HashTable k v -> IO a
foldM step start (HashTable reference) = readIORef reference >>= foldEntries (\sofar key value -> step sofar (key, value)) start

--- Runs an action for each entry. It may or may not see a change that it makes to the table.
mapM_ :: ((k, v) -> IO b) -> HashTable k v -> IO ()
mapM_ action table = foldM (\_ entry -> action entry >> return ()) () table
