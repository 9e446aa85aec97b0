import Data.Array.IO
import System.Environment (getArgs)

random :: Int -> Int
random seed = (seed * 1103515245 + 12345) `mod` 2147483648

root :: IOUArray Int Int -> Int -> IO Int
root parents node = do
  parent <- readArray parents node
  if parent == node then return node else do
    grandparent <- readArray parents parent
    writeArray parents node grandparent
    root parents grandparent

unite :: IOUArray Int Int -> IOUArray Int Int -> Int -> Int -> IO Bool
unite parents sizes one other = do
  a <- root parents one
  b <- root parents other
  if a == b then return False else do
    sizeA <- readArray sizes a
    sizeB <- readArray sizes b
    let (small, large) = if sizeA < sizeB then (a, b) else (b, a)
    writeArray parents small large
    writeArray sizes large (sizeA + sizeB)
    return True

main :: IO ()
main = do
  [nodes, joins] <- map read <$> getArgs
  parents <- newListArray (0, nodes - 1) [0 ..]
  sizes <- newArray (0, nodes - 1) 1
  let loop :: Int -> Int -> Int -> IO Int
      loop left seed components
        | left == 0 = return components
        | otherwise = do
            let first = random seed
                second = random first
            apart <- unite parents sizes (first `div` 16 `mod` nodes) (second `div` 16 `mod` nodes)
            loop (left - 1) second $! if apart then components - 1 else components
  loop joins 1 nodes >>= print
  root parents 0 >>= readArray sizes >>= print
