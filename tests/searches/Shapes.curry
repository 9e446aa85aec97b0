-- A branch that is sure to fail, and the choice of a default rule, count wherever the tree of choices shows.
{-# OPTIONS_FRONTEND -F --pgmF=currypp --optF=defaultrules #-}
import Control.Search.SearchTree

draw :: SearchTree Int -> String
draw (Value v) = show v
draw (Fail _)  = "!"
draw (Or a b)  = "(" ++ draw a ++ " " ++ draw b ++ ")"

sign :: Int -> Int
sign 0 = 0
sign'default _ = 1

lopsided, defaulted :: Int
lopsided  = (failed ? 1) ? 2
defaulted = sign 5 ? 2

data Term = Leaf | Wrap Term | Pair Term Term

onto :: Term -> Term -> Term
onto Leaf       y = y
onto (Wrap x)   y = Wrap (onto x y)
onto (Pair z x) y = Pair z (onto x y)

-- The right side is brought to normal form before the clash shows.
holdsItself :: Term -> Bool
holdsItself (Wrap y)   = y =:= onto (Pair v y) w where v, w free
holdsItself (Pair x _) = holdsItself x

cyclic :: Int
cyclic = holdsItself _ &> 1
