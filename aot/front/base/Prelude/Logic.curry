-- Choice, free variables, unification, threads and strict application.

--- Chooses: its values are those of the left side, and then those of the right.
(?) :: a -> a -> a
(?) external

--- Has no value, so the search goes on with the next choice.
failed :: a
failed external

--- Evaluates the first argument to its outermost constructor, and gives the second. It does not wait for a free
--- variable.
seq :: a -> b -> b
seq external

--- Gives its argument, but waits while that is a free variable. Its parts may still be free.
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

--- Chooses any element of a list, from first to last. Fails on an empty list.
anyOf :: [a] -> a
anyOf (x : xs) = x ? anyOf xs

--- A new free variable.
unknown :: Data a => a
unknown = let x free in x

--- The constraint that always holds: `True`.
success :: Success
success = True

--- Keeps only the answers in which a condition is `True`, and fails in the others.
solve :: Bool -> Bool
solve True = True

--- Gives the right side where the left is `True`, and else fails. It binds a free condition to `True`.
(&>) :: Bool -> a -> a
True &> x = x

--- Gives the second argument where the first is `True`, and else fails. Unlike `&>`, it waits for a free condition.
cond :: Bool -> a -> a
cond condition x = case condition of True -> x

--- Marks an expression for a partial evaluator. Here it only gives its argument.
PEVAL :: a -> a
PEVAL x = x

-- Unless the left side has had to wait, the right needs no thread of its own.
--- Solves two constraints concurrently: while one waits for a variable, the other runs. Fails unless both are `True`.
(&) :: Bool -> Bool -> Bool
left & right = prim_spark left `seq`
               if prim_isReady left && not (prim_isUnbound left) && left then right &> True
               else prim_spark right `seq` left &> right &> True

--- Applies a function after evaluating the argument to its outermost constructor.
($!) :: (a -> b) -> a -> b
f $! x = x `seq` f x

--- Like `$!`, but it also waits while the argument is a free variable.
($#) :: (a -> b) -> a -> b
f $# x = ensureNotFree x `seq` f x

--- Applies a function after evaluating all of the argument. Free variables may remain in it.
($!!) :: (a -> b) -> a -> b
f $!! x = normalize x `seq` f x

--- Like `$!!`, but it also waits until no free variable is left in the argument.
($##) :: (a -> b) -> a -> b
f $## x = normalize x `seq` awaitGround x `seq` f x

--- Evaluates all of a value, and gives it. Free variables may remain in it.
normalForm :: a -> a
normalForm x = id $!! x

--- Evaluates all of a value, and gives it once no free variable is left in it.
groundNormalForm :: a -> a
groundNormalForm x = id $## x

--- Gives a list lazily, and waits wherever its rest is a free variable. The elements may be free.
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

--- Unifies: evaluates both sides, and binds free variables so that they are the same. It gives `True` or fails, also
--- where a variable would have to contain itself.
(=:=) :: Data a => a -> a -> Bool
x =:= y = constrEq x y

--- `=:=` with no need for an instance of `Data`.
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
