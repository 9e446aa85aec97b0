-- The machine's constraints over finite domains. Each takes integers, which may be free variables.

module Internal.Domains
  ( FDRel (..), Sum (..), within, compareSum, valueOfSum, multiply, allDiffer, allDifferByMatching, countOf, itemAt
  , inTable, shareResource
  ) where

import Internal.Network

--- A comparison of two integers.
data FDRel
  = Equ -- ^ equal
  | Neq -- ^ not equal
  | Lt  -- ^ less
  | Leq -- ^ less or equal
  | Gt  -- ^ greater
  | Geq -- ^ greater or equal
  deriving (Eq, Show)

-- Weights, as many variables, and a constant.
data Sum = Sum [Int] [Int] Int

prim_constrainIntegers :: Hook -> Int -> [Int] -> [Int] -> Reply Int
prim_constrainIntegers external

constrain :: Int -> [Int] -> [Int] -> Bool
constrain kind numbers values = postWith prim_constrainIntegers kind numbers values

within :: Int -> Int -> Int -> Bool
within least most value
  | prim_isUnbound value = constrain 0 [least, most] [value]
  | otherwise            = solve (least <= value && value <= most)

-- The truth is 1 if the sum compares so with 0, and otherwise 0.
compareSum :: Int -> Sum -> FDRel -> Bool
compareSum truth (Sum weights variables constant) relation
  | null variables = truth =:= (if holds then 1 else 0)
  | otherwise      = constrain 2 (comparison : bound : weights) (truth : variables)
  where
    (comparison, bound, holds) = case relation of
      Equ -> (0, 0 - constant, constant == 0)
      Neq -> (1, 0 - constant, constant /= 0)
      Leq -> (2, 0 - constant, constant <= 0)
      Lt  -> (2, -1 - constant, constant < 0)
      Gt  -> (3, 0 - constant, constant > 0)
      Geq -> (3, -1 - constant, constant >= 0)

valueOfSum :: Sum -> Int
valueOfSum (Sum weights variables constant) = case (weights, variables) of
  ([], _)           -> constant
  ([1], [variable]) -> if constant == 0 then variable else constrain 1 [constant] [result, variable] &> result
  _                 -> compareSum 1 (Sum (-1 : weights) (result : variables) constant) Equ &> result
 where result free

multiply :: Int -> Int -> Int
multiply left right = constrain 3 [] [result, left, right] &> result
  where result free

allDiffer, allDifferByMatching :: [Int] -> Bool
allDiffer values = constrain 4 [] values
allDifferByMatching values = constrain 5 [] values

countOf :: Int -> [Int] -> Int -> Bool
countOf wanted values total = constrain 6 [wanted] (total : values)

itemAt :: Int -> [Int] -> Int -> Bool
itemAt index items item = constrain 7 [] (index : item : items)

inTable :: [Int] -> [[Int]] -> Bool
inTable values rows = if null values then solve (not (null rows)) else constrain 8 (concat rows) values

shareResource :: [(Int, Int, Int)] -> Int -> Bool
shareResource tasks capacity =
  constrain 9 [] (capacity : concatMap (\(start, duration, use) -> [start, duration, use]) tasks)
