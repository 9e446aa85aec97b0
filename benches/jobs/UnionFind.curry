-- Joins random pairs of nodes, by size and with path halving, and counts the components.

import qualified Data.Vector.Unboxed.Mutable as Array
import Data.Vector.Unboxed.Mutable (IOVector)
import System.Environment (getArgs)

random :: Int -> Int
random seed = (seed * 1103515245 + 12345) `mod` 2147483648

root :: IOVector Int -> Int -> IO Int
root parents node = do
  parent <- Array.read parents node
  if parent == node then return node else do
    grandparent <- Array.read parents parent
    Array.write parents node grandparent
    root parents grandparent

-- Whether the nodes were apart.
unite :: IOVector Int -> IOVector Int -> Int -> Int -> IO Bool
unite parents sizes one other = do
  a <- root parents one
  b <- root parents other
  if a == b then return False else do
    sizeA <- Array.read sizes a
    sizeB <- Array.read sizes b
    let (small, large) = if sizeA < sizeB then (a, b) else (b, a)
    Array.write parents small large
    Array.write sizes large (sizeA + sizeB)
    return True

main :: IO ()
main = do
  [nodes, joins] <- map read <$> getArgs
  parents <- Array.generate nodes id
  sizes <- Array.replicate nodes 1
  let loop :: Int -> Int -> Int -> IO Int
      loop left seed components
        | left == 0 = return components
        | otherwise = do
            let first  = random seed
                second = random first
            apart <- unite parents sizes (first `div` 16 `mod` nodes) (second `div` 16 `mod` nodes)
            loop (left - 1) second $! if apart then components - 1 else components
  loop joins 1 nodes >>= print
  root parents 0 >>= Array.read sizes >>= print
