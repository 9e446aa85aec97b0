--- Linear constraints over reals, with the interface of the package `clp-pakcs`. Arithmetic on a `CFloat` works on free variables
--- too, `=:=` is an equation, and `<`, `<=`, `>` and `>=` are constraints: each gives `True` or fails.
---
---     let x, y free in (x + y =:= 10 & x - y =:= 2) &> (x, y :: CFloat)
---
--- A product or a quotient of two variables waits until one has a value.

module CLP.R (CFloat, minimumFor, minimize, maximumFor, maximize) where

import Internal.Reals

--- A float that constraints can solve for. `toFloat` and `fromFloat` convert it.
data CFloat = CF Float

instance Eq CFloat where
  CF left == CF right = left == right

instance Ord CFloat where
  compare (CF left) (CF right) = compare left right
  CF left < CF right = below left right
  CF left > CF right = below right left
  CF left <= CF right = atMost left right
  CF left >= CF right = atMost right left
  min left right = (left <= right &> left) ? (left > right &> right)
  max left right = (left >= right &> left) ? (left < right &> right)

instance Show CFloat where
  show (CF number) = show number

instance Num CFloat where
  CF left + CF right = CF (plus left right)
  CF left - CF right = CF (minus left right)
  CF left * CF right = CF (times left right)
  negate number = 0 - number
  abs number = max number (negate number)
  signum number = (number > 0 &> 1) ? (number =:= 0 &> 0) ? (number < 0 &> negate 1)
  fromInt number = CF (fromInt number)

instance Fractional CFloat where
  CF left / CF right = CF (over left right)
  fromFloat number = CF number

instance Real CFloat where
  toFloat (CF number) = number

--- The value that satisfies the constraint at the least cost. It fails if there is no least, and waits for a free variable from
--- outside. Each way to satisfy a constraint that chooses has a least of its own.
minimumFor :: (a -> Bool) -> (a -> CFloat) -> a
minimumFor constraint cost = leastFor constraint (toFloat . cost)

--- Unifies the last argument with what `minimumFor` gives.
minimize :: Data a => (a -> Bool) -> (a -> CFloat) -> a -> Bool
minimize constraint cost result = minimumFor constraint cost =:= result

--- As `minimumFor`, for the greatest gain.
maximumFor :: (a -> Bool) -> (a -> CFloat) -> a
maximumFor constraint gain = greatestFor constraint (toFloat . gain)

--- Unifies the last argument with what `maximumFor` gives.
maximize :: Data a => (a -> Bool) -> (a -> CFloat) -> a -> Bool
maximize constraint gain result = maximumFor constraint gain =:= result
