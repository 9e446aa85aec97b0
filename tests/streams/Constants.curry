-- Large constants with several uses.

import Control.Search.SetFunctions

naturals, evens, table :: [Int]
naturals = [1 ..]
evens    = map (* 2) naturals
table    = map (\n -> length (show (n ^ 9))) [1 .. 100000]

walked, derived, guarded :: Int -> IO ()
walked n = head naturals `seq` print (length (takeWhile (<= n) naturals))
derived n = head evens `seq` head naturals `seq` print (length (takeWhile (<= 2 * n) evens))
guarded n = catch (walked n) print

-- Computes all of `table`, and then makes several major collections.
fill :: Int -> Int
fill n = foldl (+) n table `seq` foldl (\total size -> total + length (reverse [1 .. size])) 0 [n .. n + 7] `mod` 1

again :: Int -> Int
again zero = foldl (+) zero table

-- But for the first, each needs `table` afterwards, in code that is held in another way.
once, returning, delayed, applied, backtracked, waiting, searched, enclosing :: Int -> Int
once n = again 0 + fill n
returning n = again (fill n)
delayed n = foldl (+) 0 (reverse (take n [again 0, fill n]))
applied n = foldl (flip ($)) n (take n [fill, again])
backtracked n = (fill n `seq` failed) ? again 0
waiting n = let x, y free in (y =:= again (ensureNotFree x) & x =:= fill n) &> y
searched n = let values = set1 (\zero -> again zero ? again (zero + 1) - 1) 0
             in notEmpty values `seq` fill n `seq` maxValue values
enclosing n = again (selectValue (set1 fill n))
