-- Where `==` becomes unification, and where it does not.
module RequiredEquality where

elseBranch, thenBranch, onlyTrue, onlyFalse, catchAll, guarded, negated, applied, named, spelled :: Int -> Int
elseBranch x = if x == 3 then 1 else failed
thenBranch x = if x /= 3 then failed else 1
onlyTrue x = case x == 3 of True -> 1
onlyFalse x = fcase x /= 3 of False -> 1
catchAll x = case () of
  () | x == 3 -> 1
  _           -> failed
guarded x
  | x /= 3    = failed
  | otherwise = 1
negated x | not (x /= 3 || False) = 1
applied x | not $ x /= 3 = 1
named x | test = 1 where test = x == 3
spelled x
  | x == 3    = 1
  | otherwise = failed
