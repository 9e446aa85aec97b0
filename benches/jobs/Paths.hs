import Control.Monad (when)
import Data.Array.IO
import Data.Array.Unboxed
import System.Environment (getArgs)

degree, unreached :: Int
degree = 6
unreached = 1000000000

random :: Int -> Int
random seed = (seed * 1103515245 + 12345) `mod` 2147483648

draws :: Int -> Int -> Int -> UArray Int Int
draws count bound seed = listArray (0, count - 1) [n `div` 16 `mod` bound | n <- take count (iterate random seed)]

rise :: IOUArray Int Int -> Int -> Int -> IO ()
rise heap hole entry
  | hole == 0 = writeArray heap 0 entry
  | otherwise = do
      let up = (hole - 1) `div` 2
      parent <- readArray heap up
      if parent <= entry then writeArray heap hole entry else writeArray heap hole parent >> rise heap up entry

sink :: IOUArray Int Int -> Int -> Int -> Int -> IO ()
sink heap size hole entry
  | left >= size = writeArray heap hole entry
  | otherwise    = do
      first <- readArray heap left
      second <- if left + 1 < size then readArray heap (left + 1) else return first
      let (child, least) = if second < first then (left + 1, second) else (left, first)
      if entry <= least then writeArray heap hole entry else writeArray heap hole least >> sink heap size child entry
  where
    left = 2 * hole + 1

main :: IO ()
main = do
  [nodes] <- map read <$> getArgs
  let targets = draws (nodes * degree) nodes 1
      weights = draws (nodes * degree) 100 2
  distances <- newArray (0, nodes - 1) unreached :: IO (IOUArray Int Int)
  heap <- newArray (0, nodes * degree) 0
  let relax :: Int -> Int -> Int -> Int -> IO Int
      relax distance edge end size
        | edge == end = return size
        | otherwise   = do
            let target = targets ! edge
                longer = distance + weights ! edge + 1
            known <- readArray distances target
            if known <= longer then relax distance (edge + 1) end size else do
              writeArray distances target longer
              rise heap size (longer * nodes + target)
              relax distance (edge + 1) end (size + 1)
      visit :: Int -> IO ()
      visit size = when (size > 0) $ do
        entry <- readArray heap 0
        readArray heap (size - 1) >>= sink heap (size - 1) 0
        let (distance, node) = entry `divMod` nodes
        known <- readArray distances node
        if known < distance then visit (size - 1)
                            else relax distance (node * degree) ((node + 1) * degree) (size - 1) >>= visit
  writeArray distances 0 0
  visit 1
  reached <- filter (< unreached) . elems <$> (freeze distances :: IO (UArray Int Int))
  print (sum reached)
