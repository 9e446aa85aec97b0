-- The machine's constraints over reals. Each takes floats, which may be free variables.

module Internal.Reals (plus, minus, times, over, below, atMost, leastFor, greatestFor) where

import Internal.Network

prim_constrainReals :: Hook -> Int -> [Float] -> [Float] -> Reply Float
prim_constrainReals external

isZero, isPositive, isNotNegative, isNotZero, isLeast :: [Float] -> [Float] -> Bool
isZero weights values = postWith prim_constrainReals 0 weights values
isPositive weights values = postWith prim_constrainReals 1 weights values
isNotNegative weights values = postWith prim_constrainReals 2 weights values
isNotZero weights values = postWith prim_constrainReals 3 weights values
isLeast weights values = postWith prim_constrainReals 4 weights values

isProduct :: Float -> Float -> Float -> Bool
isProduct result left right = postWith prim_constrainReals 5 [] [result, left, right]

areKnown :: Float -> Float -> Bool
areKnown left right = left `seq` right `seq` not (prim_isUnbound left || prim_isUnbound right)

-- As in the solver, a sum that is tiny beside its parts is the rounding error of 0.
roundedSum :: Float -> Float -> Float
roundedSum left right = if abs total < 1.0e-10 * max (abs left) (abs right) then 0 else total
  where total = left + right

plus, minus, times, over :: Float -> Float -> Float
plus left right
  | areKnown left right = roundedSum left right
  | otherwise           = let result free in isZero [1, 1, -1] [left, right, result] &> result

minus left right
  | areKnown left right = roundedSum left (0 - right)
  | otherwise           = let result free in isZero [1, -1, -1] [left, right, result] &> result

times left right
  | areKnown left right          = left * right
  | prim_sameVariable left right = isProduct result left right &> prim_spark (isRootOf result left) `seq` result
  | otherwise                    = isProduct result left right &> result
  where result free

over left right
  | areKnown left right = (right /= 0) &> left / right
  | otherwise = let result free in isNotZero [1] [right] &> isProduct left result right &> result

-- Chooses a root once its square is known.
isRootOf :: Float -> Float -> Bool
isRootOf square root
  | ensureNotFree square `seq` not (prim_isUnbound root) = True
  | square == 0 = root =:= 0
  | square > 0 = root =:= (sqrt square ? 0 - sqrt square)

below, atMost :: Float -> Float -> Bool
below left right
  | areKnown left right = solve (minus left right < 0)
  | otherwise           = isPositive [-1, 1] [left, right]

atMost left right
  | areKnown left right = solve (minus left right <= 0)
  | otherwise           = isNotNegative [-1, 1] [left, right]

leastFor, greatestFor :: (a -> Bool) -> (a -> Float) -> a
leastFor constraint cost = optimum 1 constraint cost
greatestFor constraint gain = optimum (-1) constraint gain

-- It runs in a search of its own, so that it waits for a variable from outside instead of taking that for one to optimize.
optimum :: Float -> (a -> Bool) -> (a -> Float) -> a
optimum sign constraint cost = anyOf (searchAll askingSearch (\_ -> best (coerceTerm (unknown :: ()))))
  where best x = constraint x &> isLeast [sign] [cost x] &> x
