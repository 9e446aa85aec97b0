-- What the checks of contracts call.

requireContract :: String -> [ShowS] -> Bool -> a -> a
requireContract message terms holds value =
  if holds then value else error (unwords (message : map (\term -> term "") terms))

isNeverFalse :: (() -> Bool) -> Bool
isNeverFalse condition = and (searchAll askingSearch condition)

-- Comparing the result with itself evaluates it first, so a call with no result violates nothing.
isAmongValues :: (a -> a -> Bool) -> a -> (() -> a) -> Bool
isAmongValues isEqual result expected = isEqual result result `seq` any (isEqual result) (searchAll askingSearch expected)

isSameTerm :: a -> a -> Bool
isSameTerm left right = compareTerms left right == EQ
