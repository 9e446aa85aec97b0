-- An integer pattern is an `Int`, unless some use in the module makes it a `Float`.
module NumberPatterns where

factorial 0         = 1
factorial n | n > 0 = n * factorial (n - 1)

halfOfSix = factorial 3 / 2

isZero 0 = True

halvesToZero x = case x / 2 of
  0 -> True
  _ -> False

bump :: Float -> Float
bump x = step x + 0.5
  where
    step 0         = 1
    step n | n > 0 = n
