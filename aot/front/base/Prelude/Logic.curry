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

prim_isReady :: a -> Bool
prim_isReady external

prim_sameVariable :: a -> a -> Bool
prim_sameVariable external

prim_bind :: a -> a -> Bool
prim_bind external

prim_spark :: a -> ()
prim_spark external

prim_fieldCount :: a -> Int
prim_fieldCount external

prim_field :: a -> Int -> Done b
prim_field external

termField :: a -> Int -> b
termField term index = case prim_field term index of Done field -> field

prim_sameShape :: a -> a -> Bool
prim_sameShape external

prim_freshShape :: a -> a
prim_freshShape external

prim_unify :: a -> a -> [a]
prim_unify external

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

-- Unless the left side has had to wait, the right needs no thread of its own.
(&) :: Bool -> Bool -> Bool
left & right = prim_spark left `seq`
               if prim_isReady left && not (prim_isUnbound left) && left then right &> True
               else prim_spark right `seq` left &> right &> True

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
      | index + 1 == count = visit (termField value index)
      | otherwise          = visit (termField value index) `seq` from (index + 1)

normalize :: a -> Bool
normalize x = if prim_isUnbound x then True else eachField normalize x

awaitGround :: a -> Bool
awaitGround x = eachField awaitGround x

(=:=) :: Data a => a -> a -> Bool
x =:= y = constrEq x y

constrEq :: a -> a -> Bool
constrEq x y = x `seq` y `seq` unifyHeads x y

unifyHeads :: a -> a -> Bool
unifyHeads x y = case prim_unify x y of
  []    -> True
  terms -> unifyPairs terms

-- The pairs are joined as by `&`. Unless the first has had to wait, the others need no thread of their own.
unifyPairs :: [a] -> Bool
unifyPairs terms = case terms of
  []           -> True
  [x, y]       -> unifyPair x y
  x : y : more -> let first = unifyPair x y in prim_spark first `seq` case prim_unify first True of
    [] -> unifyPairs more
    _  -> let others = unifyPairs more in prim_spark others `seq` first &> others

unifyPair :: a -> a -> Bool
unifyPair x y = x `seq` y `seq`
  if prim_isUnbound x then assign x y else if prim_isUnbound y then assign y x else unifyHeads x y

-- The first try does not walk a term that is known to be ground.
assign :: a -> a -> Bool
assign variable term = case prim_unify variable term of
  [] -> True
  _  -> assignNormalized variable term

assignNormalized :: a -> a -> Bool
assignNormalized variable term = normalize term `seq` case prim_unify variable term of
  []   -> True
  left -> if prim_isUnbound variable then assignSlowly variable term else unifyPairs left

-- For a large term, a variable that threads wait for, or one from an enclosing search, where binding only waits.
assignSlowly :: a -> a -> Bool
assignSlowly variable term
  | prim_sameVariable variable term = True
  | otherwise                       = absent variable term `seq` (if prim_bind variable term then True else constrEq variable term)

-- The occurs check.
absent :: a -> a -> Bool
absent variable term
  | not (prim_isUnbound term)       = eachField (absent variable) term
  | prim_sameVariable variable term = failed
  | otherwise                       = True
