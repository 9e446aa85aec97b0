-- The number and the sum of the primes below a bound.

import Control.Monad (when)
import qualified Data.Vector.Unboxed.Mutable as Array
import System.Environment (getArgs)

main :: IO ()
main = do
  [bound] <- map read <$> getArgs
  isPrime <- Array.replicate bound True
  let strike :: Int -> Int -> IO ()
      strike prime multiple = when (multiple < bound) $ do
        Array.write isPrime multiple False
        strike prime (multiple + prime)
      scan :: Int -> Int -> Int -> IO (Int, Int)
      scan n count total
        | n >= bound = return (count, total)
        | otherwise  = do
            prime <- Array.read isPrime n
            if prime then strike n (n * n) >> ((scan (n + 1) $! count + 1) $! total + n) else scan (n + 1) count total
  scan 2 0 0 >>= print
