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

prim_field :: a -> Int -> Done b
prim_field external

termField :: a -> Int -> b
termField term index = case prim_field term index of Done field -> field

-- Passes a field of each of two terms on as it is, so that one which is a variable can be told from a thunk.
withFields :: (b -> b -> Bool) -> a -> a -> Int -> Bool
withFields visit left right index = case prim_field left index of
  Done first -> case prim_field right index of Done second -> visit first second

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
      | index + 1 == count = visit (termField value index)
      | otherwise          = visit (termField value index) `seq` from (index + 1)

normalize :: a -> Bool
normalize x = if prim_isUnbound x then True else eachField normalize x

awaitGround :: a -> Bool
awaitGround x = eachField awaitGround x

(=:=) :: Data a => a -> a -> Bool
x =:= y = constrEq x y

-- Numbers and constants are decided here, so that a comparison of them is inlined.
constrEq :: a -> a -> Bool
constrEq x y = x `seq` y `seq`
  if prim_isUnbound y || prim_fieldCount y > 0 || prim_isUnbound x then unifyHeads x y
  else if prim_sameShape x y then True else failed

unifyHeads :: a -> a -> Bool
unifyHeads x y = unifyPairs (prim_unify x y)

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
  | otherwise = absent variable term `seq` (if prim_bind variable term then True else constrEq variable term)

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
  | prim_isUnbound pattern      = matchVariable pattern term
  | prim_isUnbound term         = prim_bind term (prim_freshShape pattern) `seq` matchLinear pattern term
  | prim_sameShape pattern term = from 0
  | otherwise                   = failed
  where
    from :: Int -> Bool
    from index
      | index == prim_fieldCount pattern = True
      | otherwise = withFields matchLinear pattern term index `seq` from (index + 1)

matchVariable :: a -> a -> Bool
matchVariable variable term
  | prim_sameVariable variable term = True
  | prim_bind variable term         = True
  | otherwise                       = matchLinear variable term

(=:<=) :: Data a => a -> a -> Bool
pattern =:<= term = matchFunctional pattern term

matchFunctional :: a -> a -> Bool
matchFunctional pattern term = pattern `seq` if prim_isUnbound pattern then matchVariable pattern term else term `seq`
  if prim_isUnbound term then prim_bind term (prim_freshShape pattern) `seq` matchFunctional pattern term
  else if not (prim_sameShape pattern term) then failed
  else if prim_fieldCount pattern == 0 then True
  else matchFields pattern term 0

-- A field that is unbound before its left neighbour is matched, and bound afterwards, is a variable that has turned up
-- twice. It stands for its first match by then, so the two matches are unified.
matchFields :: a -> a -> Int -> Bool
matchFields pattern term index
  | index + 1 == prim_fieldCount pattern = matchField pattern term index
  | isUnboundField pattern (index + 1)   = matchField pattern term index `seq`
      if isUnboundField pattern (index + 1) then matchFields pattern term (index + 1)
      else matchAgain pattern term (index + 1)
  | otherwise = matchField pattern term index `seq` matchFields pattern term (index + 1)

matchField :: a -> a -> Int -> Bool
matchField pattern term index = withFields matchFunctional pattern term index

matchAgain :: a -> a -> Int -> Bool
matchAgain pattern term index = withFields constrEq pattern term index `seq`
  if index + 1 == prim_fieldCount pattern then True else matchFields pattern term (index + 1)

-- Evaluates nothing.
isUnboundField :: a -> Int -> Bool
isUnboundField term index = case prim_field term index of Done field -> prim_sameVariable field field

-- `matchAgain`, for a variable of a functional pattern that has just had its first match.
matchRepeated :: a -> a -> Bool
matchRepeated first term = if prim_sameVariable first first then matchVariable first term else constrEq first term

-- Each way to match `front ++ back`, as the length of `front` and the value of `back`.
anyCut :: [a] -> (Int, [a])
anyCut list = cutsFrom 0 list

cutsFrom :: Int -> [a] -> (Int, [a])
cutsFrom count list = count `seq` ((count, list) ? fcase list of _ : rest -> cutsFrom (count + 1) rest)
