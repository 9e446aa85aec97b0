-- Default rules, `DET` and tests of emptiness, on arguments that tell a decision tree from an inner search.
{-# OPTIONS_FRONTEND -F --pgmF=currypp --optF=defaultrules #-}
module DecidedRules where

import Control.Search.SetFunctions

data Shape = Dot | Line Int | Pair Shape Shape
  deriving Eq

keyword :: Int -> String -> String
keyword 0 "if"      = "keyword"
keyword 0 ('#' : _) = "comment"
keyword'default _ _ = "name"

isZero :: Int -> Bool
isZero 0         = True
isZero'default _ = False

-- The rules overlap.
zeros :: Int -> Int -> Int
zeros 0 _         = 1
zeros _ 0         = 2
zeros'default _ _ = 3

isDot :: Shape -> Bool
isDot Dot       = True
isDot'default _ = False

-- The guard of the first rule fails on an empty list, which only means that the rule does not apply.
large :: [Int] -> Int
large list | first > 9 = first where first = head list
large'default _ = 0

-- The guard chooses.
hasEven :: [Int] -> Bool
hasEven list | even (anyOf list) = True
hasEven'default _ = False

same :: Shape -> Shape -> Bool
same x x         = True
same'default _ _ = False

-- The first arm makes the rule apply.
differing :: Int -> Int -> Int
differing x y | x /= y = failed
              | x > 0  = x
differing'default _ _ = 0

ascending :: [Int] -> [Int]
ascending (_ ++ x : y : _) | x > y = failed
ascending'default list = list

permutation :: [Int] -> [Int]
permutation []       = []
permutation (x : xs) = insert (permutation xs)
  where insert ys = x : ys ? (fcase ys of y : more -> y : insert more)

-- A right side that fails leaves its turn to the next rule, but not to the default rule.
firstOf :: [Int] -> [Int] -> DET Int
firstOf xs _ | length xs < 2 = head xs
firstOf _ ys | not (null ys) = head ys
firstOf'default _ _          = 0

-- The same for a failure deep in the result.
wrapped :: [Int] -> DET [Int]
wrapped xs = [head xs]
wrapped _  = []

tossed :: Int -> DET [Int]
tossed x = [x, 0 ? 1]

-- Every rule needs its second argument, but only once the first has matched.
second :: Shape -> [Int] -> [Int]
second (Line _)       list = list
second (Pair shape _) list = list `seq` (0 ? 1) : second shape list

half :: Int -> Int
half n | even n = n `div` 2
