{-# OPTIONS_FRONTEND -F --pgmF=currypp --optF=contracts --optF=defaultrules #-}

countDown'pre n = n >= 0

countDown :: Int -> Int
countDown n = if n == 0 then 0 else countDown (n - 2)

-- The specification has several values, and the function has no signature.
pick'spec (_ ++ [x] ++ _) = x :: Int
pick xs = if length xs > 2 then 0 :: Int else head xs

-- Its result has no `Eq`, and its rule has no argument.
mirror'spec :: [a] -> [a]
mirror'spec = reverse

mirror :: [a] -> [a]
mirror = take 3 . reverse

from'spec :: Int -> [Int]
from'spec n = [n ..]

from'post'observe :: [Int] -> [Int]
from'post'observe = take 3

from :: Int -> [Int]
from n = iterate (+ n) n

op_x2F2F'pre _ divisor = divisor /= (0 :: Int)

(//) :: Int -> Int -> Int
n // divisor = n `div` divisor

small'post result = result < (2 :: Int)

small :: Int
small = 1 ? 2

sign'post _ result = result > (0 :: Int)

sign :: Int -> Int
sign 1 = 1
sign'default _ = 0

-- It needs more than the function's type gives, so it is left out.
same'post :: Eq a => a -> a -> Bool
same'post = (/=)

same :: a -> a
same x = x
