-- Booleans, functions, pairs, `Maybe` and `Either`.

--- Whether both hold. The right side is evaluated only if the left is `True`.
(&&) :: Bool -> Bool -> Bool
True  && x = x
False && _ = False

--- Whether at least one holds. The right side is evaluated only if the left is `False`.
(||) :: Bool -> Bool -> Bool
True  || _ = True
False || x = x

--- The opposite truth value.
not :: Bool -> Bool
not True  = False
not False = True

--- `True`, for the last guard of a rule.
otherwise :: Bool
otherwise = True

--- `if` as a function. It waits while the condition is a free variable.
ifThenElse :: Bool -> a -> a -> a
ifThenElse condition yes no = case condition of
  True  -> yes
  False -> no

--- Gives its argument back.
id :: a -> a
id x = x

--- Gives the first argument, and never evaluates the second.
const :: a -> b -> a
const x _ = x

--- Gives the first argument. The second only fixes its type.
asTypeOf :: a -> a -> a
asTypeOf x _ = x

--- Composes functions: `(f . g) x` is `f (g x)`.
(.) :: (b -> c) -> (a -> b) -> a -> c
f . g = \x -> f (g x)

--- Applies a function. It binds weakly, so `f $ g x` needs no parentheses.
($) :: (a -> b) -> a -> b
f $ x = f x

--- Applies a function to an argument, as `$` does.
apply :: (a -> b) -> a -> b
apply f x = f x

--- Calls a function with its two arguments swapped.
flip :: (a -> b -> c) -> b -> a -> c
flip f x y = f y x

--- `until finished step x` is the first of `x`, `step x`, `step (step x)`, ... that is `finished`.
until :: (a -> Bool) -> (a -> a) -> a -> a
until finished step x = if finished x then x else until finished step (step x)

--- Lets a function on pairs take the two parts one by one.
curry :: ((a, b) -> c) -> a -> b -> c
curry f x y = f (x, y)

--- Calls a function with the two parts of a pair. It is strict in the pair, but not in the parts.
uncurry :: (a -> b -> c) -> (a, b) -> c
uncurry f (x, y) = f x y

--- The left part of a pair.
fst :: (a, b) -> a
fst (x, _) = x

--- The right part of a pair.
snd :: (a, b) -> b
snd (_, y) = y

--- `maybe fallback f` gives `f x` for `Just x`, and `fallback` for `Nothing`.
maybe :: b -> (a -> b) -> Maybe a -> b
maybe fallback _ Nothing  = fallback
maybe _        f (Just x) = f x

--- `either f g` gives `f x` for `Left x`, and `g y` for `Right y`.
either :: (a -> c) -> (b -> c) -> Either a b -> c
either f _ (Left x)  = f x
either _ g (Right y) = g y
