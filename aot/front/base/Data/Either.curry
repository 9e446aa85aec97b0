-- Operations on values of one of two types.

{-# OPTIONS_FRONTEND -Wno-incomplete-patterns #-}

module Data.Either (Either (..), either, lefts, rights, partitionEithers, isLeft, isRight, fromLeft, fromRight) where

lefts :: [Either a b] -> [a]
lefts list = [x | Left x <- list]

rights :: [Either a b] -> [b]
rights list = [y | Right y <- list]

partitionEithers :: [Either a b] -> ([a], [b])
partitionEithers []               = ([], [])
partitionEithers (Left x : rest)  = case partitionEithers rest of (xs, ys) -> (x : xs, ys)
partitionEithers (Right y : rest) = case partitionEithers rest of (xs, ys) -> (xs, y : ys)

isLeft :: Either a b -> Bool
isLeft (Left _)  = True
isLeft (Right _) = False

isRight :: Either a b -> Bool
isRight (Left _)  = False
isRight (Right _) = True

fromLeft :: Either a b -> a
fromLeft (Left x) = x

fromRight :: Either a b -> b
fromRight (Right y) = y
