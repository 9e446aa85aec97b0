--- Set functions: the choices and failures of a function are inside its set, and those of its arguments outside.
module Control.Search.SetFunctions
  ( Values, set0, set1, set2, set3, set4, set5, set6, set7, isEmpty, notEmpty, valueOf, chooseValue, choose
  , selectValue, select, getSomeValue, getSome, mapValues, filterValues, foldValues, minValue, maxValue, minValueBy
  , maxValueBy, sortValues, sortValuesBy, values2list, printValues
  ) where

import Data.List (delete, maximum, maximumBy, minimum, minimumBy, sortBy)

--- The results of a set function: a multiset, which is computed depth first as it is needed.
data Values a = Values [a]

valuesOf :: Int -> (() -> a) -> Values a
valuesOf mode goal = Values (searchAll mode goal)

--- The set of the values of an expression.
set0 :: b -> Values b
set0 x = valuesOf copyingSearch (\_ -> x)

--- The set of the results of a function. The argument chooses outside, so each of its values has a set of its own.
set1 :: (a1 -> b) -> a1 -> Values b
set1 f x1 = valuesOf askingSearch (\_ -> prim_adopt f x1)

--- `set1` for a function of two arguments.
set2 :: (a1 -> a2 -> b) -> a1 -> a2 -> Values b
set2 f x1 x2 = valuesOf askingSearch (\_ -> prim_adopt f x1 x2)

--- `set1` for a function of three arguments.
set3 :: (a1 -> a2 -> a3 -> b) -> a1 -> a2 -> a3 -> Values b
set3 f x1 x2 x3 = valuesOf askingSearch (\_ -> prim_adopt f x1 x2 x3)

--- `set1` for a function of four arguments.
set4 :: (a1 -> a2 -> a3 -> a4 -> b) -> a1 -> a2 -> a3 -> a4 -> Values b
set4 f x1 x2 x3 x4 = valuesOf askingSearch (\_ -> prim_adopt f x1 x2 x3 x4)

--- `set1` for a function of five arguments.
set5 :: (a1 -> a2 -> a3 -> a4 -> a5 -> b) -> a1 -> a2 -> a3 -> a4 -> a5 -> Values b
set5 f x1 x2 x3 x4 x5 = valuesOf askingSearch (\_ -> prim_adopt f x1 x2 x3 x4 x5)

--- `set1` for a function of six arguments.
set6 :: (a1 -> a2 -> a3 -> a4 -> a5 -> a6 -> b) -> a1 -> a2 -> a3 -> a4 -> a5 -> a6 -> Values b
set6 f x1 x2 x3 x4 x5 x6 = valuesOf askingSearch (\_ -> prim_adopt f x1 x2 x3 x4 x5 x6)

--- `set1` for a function of seven arguments.
set7 :: (a1 -> a2 -> a3 -> a4 -> a5 -> a6 -> a7 -> b) -> a1 -> a2 -> a3 -> a4 -> a5 -> a6 -> a7 -> Values b
set7 f x1 x2 x3 x4 x5 x6 x7 = valuesOf askingSearch (\_ -> prim_adopt f x1 x2 x3 x4 x5 x6 x7)

elements :: Values a -> [a]
elements (Values xs) = xs

--- Whether the set has no value.
isEmpty :: Values a -> Bool
isEmpty = null . elements

--- Whether the set has a value.
notEmpty :: Values a -> Bool
notEmpty = not . isEmpty

--- Whether the set has this value.
valueOf :: Eq a => a -> Values a -> Bool
valueOf x = elem x . elements

--- Chooses any value of the set. Fails on an empty set.
chooseValue :: Eq a => Values a -> a
chooseValue = anyOf . elements

--- Chooses any value, and gives the rest of the set too. Fails on an empty set.
choose :: Eq a => Values a -> (a, Values a)
choose (Values xs) = pick xs
  where pick (x : others) = (x, Values (delete x xs)) ? pick others

--- The first value. Fails on an empty set.
selectValue :: Values a -> a
selectValue = head . elements

--- The first value and the rest. Fails on an empty set.
select :: Values a -> (a, Values a)
select (Values (x : xs)) = (x, Values xs)

--- The first value, if there is one.
getSomeValue :: Values a -> IO (Maybe a)
getSomeValue values = return (if isEmpty values then Nothing else Just (selectValue values))

--- The first value and the rest, if there is one.
getSome :: Values a -> IO (Maybe (a, Values a))
getSome values = return (if isEmpty values then Nothing else Just (select values))

--- Applies a function to each value.
mapValues :: (a -> b) -> Values a -> Values b
mapValues f = Values . map f . elements

--- The values that pass the test.
filterValues :: (a -> Bool) -> Values a -> Values a
filterValues test = Values . filter test . elements

--- Combines the values. The operation should be commutative and associative.
foldValues :: (a -> a -> a) -> a -> Values a -> a
foldValues combine start = foldr combine start . elements

--- The least value. Fails on an empty set.
minValue :: Ord a => Values a -> a
minValue = minimum . elements

--- The greatest value. Fails on an empty set.
maxValue :: Ord a => Values a -> a
maxValue = maximum . elements

--- `minValue` by a given order.
minValueBy :: (a -> a -> Ordering) -> Values a -> a
minValueBy order = minimumBy order . elements

--- `maxValue` by a given order.
maxValueBy :: (a -> a -> Ordering) -> Values a -> a
maxValueBy order = maximumBy order . elements

--- The values in rising order.
sortValues :: Ord a => Values a -> [a]
sortValues = sortValuesBy (<=)

--- The values in order, given a test for "less or equal".
sortValuesBy :: (a -> a -> Bool) -> Values a -> [a]
sortValuesBy atMost = sortBy atMost . elements

--- The values, depth first.
values2list :: Values a -> IO [a]
values2list = return . elements

--- Prints each value on a line.
printValues :: Show a => Values a -> IO ()
printValues = mapM_ print . elements
