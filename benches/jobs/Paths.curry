-- Dijkstra's shortest paths on a random graph, with a binary heap in an array.

import Control.Monad (when)
import Data.List (sum)
import qualified Data.Vector.Unboxed as Vector
import Data.Vector.Unboxed (Vector, (!))
import qualified Data.Vector.Unboxed.Mutable as Array
import Data.Vector.Unboxed.Mutable (IOVector)
import System.Environment (getArgs)

degree, unreached :: Int
degree    = 6
unreached = 1000000000

random :: Int -> Int
random seed = (seed * 1103515245 + 12345) `mod` 2147483648

draws :: Int -> Int -> Int -> Vector Int
draws count bound seed = Vector.fromList [n `div` 16 `mod` bound | n <- take count (iterate random seed)]

-- Puts an entry in the place of a hole, or nearer to the top.
rise :: IOVector Int -> Int -> Int -> IO ()
rise heap hole entry
  | hole == 0 = Array.write heap 0 entry
  | otherwise = do
      let up = (hole - 1) `div` 2
      parent <- Array.read heap up
      if parent <= entry then Array.write heap hole entry else Array.write heap hole parent >> rise heap up entry

-- The same, or further from the top.
sink :: IOVector Int -> Int -> Int -> Int -> IO ()
sink heap size hole entry
  | left >= size = Array.write heap hole entry
  | otherwise    = do
      first <- Array.read heap left
      second <- if left + 1 < size then Array.read heap (left + 1) else return first
      let (child, least) = if second < first then (left + 1, second) else (left, first)
      if entry <= least then Array.write heap hole entry else Array.write heap hole least >> sink heap size child entry
  where
    left = 2 * hole + 1

main :: IO ()
main = do
  [nodes] <- map read <$> getArgs
  let targets = draws (nodes * degree) nodes 1
      weights = draws (nodes * degree) 100 2
  distances <- Array.replicate nodes unreached
  heap <- Array.replicate (nodes * degree + 1) 0
  -- An entry of the heap is a distance times the number of nodes, plus a node.
  let relax :: Int -> Int -> Int -> Int -> IO Int
      relax distance edge end size
        | edge == end = return size
        | otherwise   = do
            let target = targets ! edge
                longer = distance + weights ! edge + 1
            known <- Array.read distances target
            if known <= longer then relax distance (edge + 1) end size else do
              Array.write distances target longer
              rise heap size (longer * nodes + target)
              relax distance (edge + 1) end (size + 1)
      visit :: Int -> IO ()
      visit size = when (size > 0) $ do
        entry <- Array.read heap 0
        Array.read heap (size - 1) >>= sink heap (size - 1) 0
        let (distance, node) = entry `divMod` nodes
        known <- Array.read distances node
        if known < distance then visit (size - 1)
                            else relax distance (node * degree) ((node + 1) * degree) (size - 1) >>= visit
  Array.write distances 0 0
  visit 1
  reached <- filter (< unreached) . Vector.toList <$> Vector.freeze distances
  print (sum reached)
