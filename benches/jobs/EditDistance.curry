-- The Levenshtein distance of two random strings, with one row of the table at a time.

import Control.Monad (when)
import qualified Data.Vector.Unboxed as Vector
import Data.Vector.Unboxed (Vector, (!))
import qualified Data.Vector.Unboxed.Mutable as Array
import System.Environment (getArgs)

random :: Int -> Int
random seed = (seed * 1103515245 + 12345) `mod` 2147483648

letters :: Int -> Int -> Vector Char
letters size seed = Vector.fromList [chr (97 + n `div` 65536 `mod` 4) | n <- take size (iterate random seed)]

distance :: Vector Char -> Vector Char -> IO Int
distance left right = do
  let width = Vector.length right
  row <- Array.generate (width + 1) id
  let fill :: Char -> Int -> Int -> Int -> IO ()
      fill letter column diagonal before = when (column <= width) $ do
        above <- Array.read row column
        let best = min (min above before + 1) (if letter == right ! (column - 1) then diagonal else diagonal + 1)
        Array.write row column best
        fill letter (column + 1) above best
  mapM_ (\line -> Array.write row 0 line >> fill (left ! (line - 1)) 1 (line - 1) line) [1 .. Vector.length left]
  Array.read row width

main :: IO ()
main = do
  [size] <- map read <$> getArgs
  distance (letters size 1) (letters size 2) >>= print
