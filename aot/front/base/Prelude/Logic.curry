-- Choice, free variables, unification, threads and strict application.

(?) :: a -> a -> a
(?) external

failed :: a
failed external

seq :: a -> b -> b
seq external

ensureNotFree :: a -> a
ensureNotFree external

prim_isUnbound :: a -> Bool
prim_isUnbound external

prim_sameVariable :: a -> a -> Bool
prim_sameVariable external

prim_bind :: a -> a -> Bool
prim_bind external

prim_spark :: a -> ()
prim_spark external

prim_fieldCount :: a -> Int
prim_fieldCount external

prim_field :: a -> Int -> b
prim_field external

prim_sameShape :: a -> a -> Bool
prim_sameShape external

prim_freshShape :: a -> a
prim_freshShape external

anyOf :: [a] -> a
anyOf (x : xs) = x ? anyOf xs

unknown :: Data a => a
unknown = let x free in x

success :: Success
success = True

solve :: Bool -> Bool
solve True = True

(&>) :: Bool -> a -> a
True &> x = x

cond :: Bool -> a -> a
cond condition x = case condition of True -> x

PEVAL :: a -> a
PEVAL x = x

(&) :: Bool -> Bool -> Bool
left & right = prim_spark left `seq` prim_spark right `seq` left &> right &> True

($!) :: (a -> b) -> a -> b
f $! x = x `seq` f x

($#) :: (a -> b) -> a -> b
f $# x = ensureNotFree x `seq` f x

($!!) :: (a -> b) -> a -> b
f $!! x = normalize x `seq` f x

($##) :: (a -> b) -> a -> b
f $## x = normalize x `seq` awaitGround x `seq` f x

normalForm :: a -> a
normalForm x = id $!! x

groundNormalForm :: a -> a
groundNormalForm x = id $## x

ensureSpine :: [a] -> [a]
ensureSpine list = case list of
  []     -> []
  x : xs -> x : ensureSpine xs

-- Visits the fields of a constructor from left to right. The last visit is a tail call, so a list needs no stack.
eachField :: (b -> Bool) -> a -> Bool
eachField visit value = if count == 0 then True else from 0
  where
    count = prim_fieldCount value
    from :: Int -> Bool
    from index
      | index + 1 == count = visit (prim_field value index)
      | otherwise          = visit (prim_field value index) `seq` from (index + 1)

normalize :: a -> Bool
normalize x = if prim_isUnbound x then True else eachField normalize x

awaitGround :: a -> Bool
awaitGround x = eachField awaitGround x

(=:=) :: Data a => a -> a -> Bool
x =:= y = constrEq x y

constrEq :: a -> a -> Bool
constrEq x y = x `seq` y `seq` unifyHeads
  where
    unifyHeads
      | prim_isUnbound x   = assign x y
      | prim_isUnbound y   = assign y x
      | prim_sameShape x y = if prim_fieldCount x == 0 then True else unifyFields x y 0
      | otherwise          = failed

unifyFields :: a -> a -> Int -> Bool
unifyFields x y index
  | index + 1 == prim_fieldCount x = constrEq (prim_field x index) (prim_field y index)
  | otherwise = constrEq (prim_field x index) (prim_field y index) & unifyFields x y (index + 1)

-- Evaluating the term may bind the variable, so it is looked at again afterwards. So it is if it belongs to an enclosing
-- search, and binding it has only waited.
assign :: a -> a -> Bool
assign variable term = normalize term `seq` bindChecked
  where
    bindChecked
      | not (prim_isUnbound variable)   = constrEq variable term
      | prim_sameVariable variable term = True
      | otherwise                       = absent variable term `seq` (prim_bind variable term || constrEq variable term)

-- The occurs check.
absent :: a -> a -> Bool
absent variable term
  | not (prim_isUnbound term)       = eachField (absent variable) term
  | prim_sameVariable variable term = failed
  | otherwise                       = True

(=:<<=) :: Data a => a -> a -> Bool
pattern =:<<= term = matchLinear pattern term

matchLinear :: a -> a -> Bool
matchLinear pattern term
  | prim_isUnbound pattern      = prim_sameVariable pattern term || prim_bind pattern term || matchLinear pattern term
  | prim_isUnbound term         = prim_bind term (prim_freshShape pattern) `seq` matchLinear pattern term
  | prim_sameShape pattern term = from 0
  | otherwise                   = failed
  where
    from :: Int -> Bool
    from index
      | index == prim_fieldCount pattern = True
      | otherwise = matchLinear (prim_field pattern index) (prim_field term index) `seq` from (index + 1)

(=:<=) :: Data a => a -> a -> Bool
pattern =:<= term = matchFunctional pattern term

-- A variable that turns up again stands for its first match by then, so the two matches are compared.
matchFunctional :: a -> a -> Bool
matchFunctional pattern term
  | prim_isUnbound pattern      = prim_sameVariable pattern term || prim_bind pattern term || matchLinear pattern term
  | prim_isUnbound term         = prim_bind term (prim_freshShape pattern) `seq` matchFunctional pattern term
  | prim_sameShape pattern term = prim_fieldCount pattern == 0 || matchFields pattern term 0
  | otherwise                   = failed

-- A field that is unbound before its left neighbour is matched, and bound afterwards, has turned up twice.
matchFields :: a -> a -> Int -> Bool
matchFields pattern term index
  | index + 1 == prim_fieldCount pattern = matchField index
  | nextIsUnbound ()                     = matchField index `seq` (if nextIsUnbound () then rest else repeated)
  | otherwise                            = matchField index `seq` rest
  where
    matchField at = matchFunctional (prim_field pattern at) (prim_field term at)
    nextIsUnbound () = let next = prim_field pattern (index + 1) in prim_sameVariable next next
    rest = matchFields pattern term (index + 1)
    repeated = constrEq (prim_field pattern (index + 1)) (prim_field term (index + 1))
                 `seq` (index + 2 == prim_fieldCount pattern || matchFields pattern term (index + 2))
