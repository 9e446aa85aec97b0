-- Threads that are deep, many, or both. The small sizes show the order in which they run.
import Control.Search.SetFunctions
import Data.List (scanl)

variables :: Int -> [Int]
variables n = map (\_ -> unknown) [1 .. n]

bindAll :: (Int -> Bool) -> [Int] -> Bool
bindAll bind = foldr (\x rest -> bind x &> rest) True

threads :: [Bool] -> Bool
threads = foldr (&) True

-- A consumer that is not tail recursive waits for each element.
deep :: Int -> Int
deep n = (total > 0 & bindAll (=:= 1) xs) &> total
  where
    xs    = variables n
    total = foldr (+) 0 xs

-- Raw floats and the fields of a pair come back to frames that are still in the heap.
deepFloats :: Int -> (Int, Float)
deepFloats n = (fst sums > 0 & bindAll (=:= 1) xs) &> (fst sums, snd sums + halves xs)
  where
    xs   = variables n
    sums = both xs
    both :: [Int] -> (Int, Float)
    both []       = (0, 0.5)
    both (y : ys) = if y > 0 then (case both ys of (a, b) -> a `seq` b `seq` (a + 1, b + 0.5)) else (0, 0.5)

halves :: [Int] -> Float
halves []       = 0.25
halves (y : ys) = if y > 0 then 0.5 + halves ys else 0.25

deepHalves :: Int -> Float
deepHalves n = (total > 0 & bindAll (=:= 1) xs) &> total
  where
    xs    = variables n
    total = halves xs

deepUnderChoices :: Int -> Int
deepUnderChoices n = (total > 0 & bindAll (\x -> x =:= 1 ? failed) xs) &> total
  where
    xs    = variables n
    total = foldr (+) 0 xs

deepInSet :: Int -> [Int]
deepInSet n = sortValues (set1 deepUnderChoices n)

-- The frames are frozen before the thread waits, which it does in each branch.
frozen :: Int -> Int
frozen n = (total > 0 & x =:= 1) &> total
  where
    x free
    total = down n
    down :: Int -> Int
    down k | k == 0    = let y = anyOf [1 .. n] in y `seq` (if x + y >= n then y else failed)
           | otherwise = 1 + down (k - 1)

-- The same with a choice point between any two frames.
frozenApart :: Int -> Int
frozenApart n = (total > 0 & x =:= 1) &> total
  where
    x free
    total = down n
    down :: Int -> Int
    down k | k == 0    = x
           | otherwise = if True ? False then 1 + down (k - 1) else (if x + k > n - 1 then k else failed)

-- All branches wake the same threads, and nearly all fail in the first.
wokenOften :: Int -> Int
wokenOften n = (threads [solve (x + i > n) | i <- [1 .. n]] & x =:= anyOf [1 .. n]) &> x
  where x free

-- Each variable has a thread, and they are made one before they are bound.
joined :: Int -> Bool
joined n = threads (map (> 0) xs) & (foldr (&>) True (zipWith (=:=) xs (tail xs)) &> head xs =:= 1)
  where xs = variables n

joinedInOrder :: [Int]
joinedInOrder = (threads (map (> 0) ys) & (b =:= a &> c =:= b &> a =:= 1)) &> ys
  where
    a, b, c free
    ys = [ensureNotFree x `seq` (1 ? 2) | x <- [a, b, c :: Int]]

-- Each thunk that finishes makes another thread ready.
readyInTurn :: Int -> Bool
readyInTurn n = foldr (+) 0 sums > 0 & threads (map (> 0) sums) & x =:= 1
  where
    x free
    sums = scanl (+) x [1 .. n]

allReady :: Int -> Bool
allReady n = threads (map (> 0) (reverse sums)) & threads (map (> 0) sums) & x =:= 1
  where
    x free
    sums = scanl (+) x [1 .. n]
