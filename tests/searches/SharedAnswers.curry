-- Each step puts an element before the answer of the step before.
{-# OPTIONS_FRONTEND -F --pgmF=currypp --optF=defaultrules #-}
module SharedAnswers where

import Control.Search.SetFunctions

push :: Int -> [Int] -> DET [Int]
push x xs = x : xs

-- The choice is in a thunk, so this takes an inner search at every level of optimization.
pushEither :: Int -> [Int] -> DET [Int]
pushEither x xs = (x ? 0) : xs

pushed, pushedInSearch, pushedInSet, pushedUnderChoice, droppedInSet :: Int -> Int
pushed n = length (foldr push [] [1 .. n])

pushedInSearch n = length (foldr pushEither [] [1 .. n])

pushedInSet n = length (foldr (\x xs -> selectValue (set2 (:) x xs)) [] [1 .. n])

pushedUnderChoice n = let start = 0 ? failed in start `seq` length (foldr push [] (map (+ start) [1 .. n]))

droppedInSet n = length (iterate (selectValue . set1 tail) [0 .. n] !! n)
