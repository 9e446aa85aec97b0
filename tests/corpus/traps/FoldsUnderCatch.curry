-- A step of a left fold that would never end, or would raise an error, must not overtake a failure that a handler sees.

import Data.List (maximum, sum)

attempt :: Int -> IO ()
attempt n = catch (print n) $ \problem -> case problem of
  FailError _ -> putStrLn "failed"
  _           -> putStrLn "raised"

upwards, downwards, halving, chasing, walking, partial, raising :: Int -> Int
upwards n   = if n < 0 then 0 else upwards (n + 1)
downwards n = if n == 0 then 0 else downwards (n - 1)
halving n   = if n < 0 then 0 else halving (n `div` 2)
chasing n   = chase n (n + 1) where chase i limit = if i > limit then 0 else chase (i + 1) (limit + 1)
walking n   = let ring = n : ring in count ring
partial n   = head (filter (< 3) [n .. n + 1])
raising n   = if n == 1 then error "step" else partial n

count :: [Int] -> Int
count []       = 0
count (_ : xs) = count xs

-- The list fails at its third cell.
afterList :: (Int -> Int) -> IO ()
afterList step = attempt (sum [step n | n <- [1 .. 5], partial n > 0])

-- `max` begins with the last step, which fails.
afterSteps :: (Int -> Int) -> IO ()
afterSteps step = attempt (maximum [if n == 1 then step n else partial n | n <- [1 .. 5]])

-- Only a list with no end has a `head` for sure.
shortOfEndless :: IO ()
shortOfEndless = afterSteps (\n -> head (tail (take n (iterate (+ 1) n))))
