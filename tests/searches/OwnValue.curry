-- A value that is its own alias, seen from inside a set function.

import Control.Search.SetFunctions

probe :: Int
probe = 1 ? (if True `valueOf` set1 (\_ -> knot) () then 2 else 3)
  where
    knot :: Bool
    knot = let x = x in x

-- The set's own choice is delayed, so this needs a real search.
searched :: Int
searched = 1 ? (if [True] `valueOf` set1 (\_ -> knot `seq` [False ? True]) () then 2 else 3)
  where
    knot :: Bool
    knot = let x = x in x
