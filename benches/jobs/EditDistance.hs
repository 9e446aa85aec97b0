import Control.Monad (when)
import Data.Array.IO
import Data.Array.Unboxed
import Data.Char (chr)
import System.Environment (getArgs)

random :: Int -> Int
random seed = (seed * 1103515245 + 12345) `mod` 2147483648

letters :: Int -> Int -> UArray Int Char
letters size seed = listArray (0, size - 1) [chr (97 + n `div` 65536 `mod` 4) | n <- take size (iterate random seed)]

distance :: UArray Int Char -> UArray Int Char -> IO Int
distance left right = do
  let width = rangeSize (bounds right)
  row <- newListArray (0, width) [0 ..] :: IO (IOUArray Int Int)
  let fill :: Char -> Int -> Int -> Int -> IO ()
      fill letter column diagonal before = when (column <= width) $ do
        above <- readArray row column
        let best = min (min above before + 1) (if letter == right ! (column - 1) then diagonal else diagonal + 1)
        writeArray row column best
        fill letter (column + 1) above best
  mapM_ (\line -> writeArray row 0 line >> fill (left ! (line - 1)) 1 (line - 1) line) [1 .. rangeSize (bounds left)]
  readArray row width

main :: IO ()
main = do
  [size] <- map read <$> getArgs
  distance (letters size 1) (letters size 2) >>= print
