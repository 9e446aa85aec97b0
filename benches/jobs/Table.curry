-- Inserts random integers in a hash table, and as many numerals in another, and looks each one up.

import Data.Foldable (foldlM)
import qualified Data.HashTable as Table
import qualified Data.Text as Text
import System.Environment (getArgs)

key :: Int -> Int
key n = (n * 1103515245 + 12345) `mod` 2147483648

exercise :: Data k => Int -> (Int -> k) -> IO ()
exercise count keyOf = do
  table <- Table.new
  mapM_ (\n -> Table.insert table (keyOf n) n) [1 .. count]
  total <- foldlM (\sofar n -> Table.lookup table (keyOf n) >>= \found -> return $! maybe sofar (+ sofar) found) 0 [1 .. count]
  size <- Table.size table
  print (size, total)

main :: IO ()
main = do
  [count] <- map read <$> getArgs
  exercise count key
  exercise count (Text.pack . show . key)
