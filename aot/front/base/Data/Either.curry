--- Operations on values of one of two types.

{-# OPTIONS_FRONTEND -Wno-incomplete-patterns #-}

module Data.Either (Either (..), either, lefts, rights, partitionEithers, isLeft, isRight, fromLeft, fromRight) where

--- The contents of each `Left`, in order.
lefts :: [Either a b] -> [a]
lefts list = [x | Left x <- list]

--- The contents of each `Right`, in order.
rights :: [Either a b] -> [b]
rights list = [y | Right y <- list]

--- Both `lefts` and `rights`.
partitionEithers :: [Either a b] -> ([a], [b])
partitionEithers []               = ([], [])
partitionEithers (Left x : rest)  = case partitionEithers rest of (xs, ys) -> (x : xs, ys)
partitionEithers (Right y : rest) = case partitionEithers rest of (xs, ys) -> (xs, y : ys)

--- Whether it is a `Left`.
isLeft :: Either a b -> Bool
isLeft (Left _)  = True
isLeft (Right _) = False

--- Whether it is a `Right`.
isRight :: Either a b -> Bool
isRight (Left _)  = False
isRight (Right _) = True

--- The content of a `Left`. Fails on a `Right`.
fromLeft :: Either a b -> a
fromLeft (Left x) = x

--- The content of a `Right`. Fails on a `Left`.
fromRight :: Either a b -> b
fromRight (Right y) = y
