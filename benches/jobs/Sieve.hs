import Control.Monad (when)
import Data.Array.IO
import System.Environment (getArgs)

main :: IO ()
main = do
  [bound] <- map read <$> getArgs
  isPrime <- newArray (0, bound - 1) True :: IO (IOUArray Int Bool)
  let strike :: Int -> Int -> IO ()
      strike prime multiple = when (multiple < bound) $ do
        writeArray isPrime multiple False
        strike prime (multiple + prime)
      scan :: Int -> Int -> Int -> IO (Int, Int)
      scan n count total
        | n >= bound = return (count, total)
        | otherwise  = do
            prime <- readArray isPrime n
            if prime then strike n (n * n) >> ((scan (n + 1) $! count + 1) $! total + n) else scan (n + 1) count total
  scan 2 0 0 >>= print
