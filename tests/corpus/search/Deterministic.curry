{-# OPTIONS_FRONTEND -F --pgmF=currypp --optF=defaultrules #-}
-- `DET` keeps the first value for each value of the arguments.
module Deterministic where

sort :: [Int] -> DET [Int]
sort (front ++ [x, y] ++ back) | x > y = sort (front ++ [y, x] ++ back)
sort'default list = list

parallelOr :: Bool -> Bool -> DET Bool
parallelOr True  _     = True
parallelOr _     True  = True
parallelOr False False = False

isIn key (_ ++ [key] ++ _) = True
isIn'default _ _ = False

nothing :: Int
nothing | False = 1
nothing'default = 2
