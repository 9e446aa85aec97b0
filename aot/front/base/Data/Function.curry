--- Combinators on functions.

module Data.Function (fix, on) where

--- The least fixed point of a function.
fix :: (a -> a) -> a
fix f = let x = f x in x

--- Combines the results of one function on two arguments, as in ``compare `on` fst``.
on :: (b -> b -> c) -> (a -> b) -> a -> a -> c
on combine f x y = combine (f x) (f y)
