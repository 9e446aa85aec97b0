-- Rules that other tools get in place of the Prelude's own, which have the same values.

-- Contracts speak of lengths, and provers reason by induction on these rules.
length []         = 0
length (_ : rest) = 1 + length rest

-- A verifier knows when these fail, but finds their calls only if they have the official arity.
instance Integral Int where
  div  = prim_divInt
  mod  = prim_modInt
  quot = prim_quotInt
  rem  = prim_remInt

instance Floating Float where
  sqrt = prim_sqrtFloat

-- A verifier sees here that only an empty list fails, and so that a tuple can be shown.
showTuple (first : others) rest = '(' : first (foldr (\item later -> ',' : item later) (')' : rest) others)
