-- Default rules, `DET` and a test of emptiness, which need no inner search.
{-# OPTIONS_FRONTEND -F --pgmF=currypp --optF=defaultrules #-}

import Control.Search.SetFunctions

data Expr = Number Int | Add Expr Expr
  deriving Show

tidy :: Expr -> DET Expr
tidy (Add (Number 0) e) = e
tidy (Add e (Number 0)) = e
tidy'default e          = e

half :: Int -> Int
half n | even n = n `div` 2

main :: IO ()
main = do
  print (foldr (\n e -> tidy (Add (Number (n `mod` 3)) e)) (Number 0) [1 .. 5])
  print (filter (isEmpty . set1 half) [1 .. 5])
