-- The numeric classes, with their instances for `Int` and `Float`.

--- Numbers with addition and multiplication. An instance may leave out one of `-` and `negate`.
class Num a where
  --- The sum, the difference and the product. On `Int` and `Float` they wait for a free variable.
  (+), (-), (*)       :: a -> a -> a
  --- The number with the other sign; its magnitude; and its sign as -1, 0 or 1.
  negate, abs, signum :: a -> a
  --- Converts an integer. Integer literals go through it.
  fromInt             :: Int -> a

  x - y = x + negate y
  negate x = 0 - x

--- Numbers that divide with no remainder. An instance may leave out one of `/` and `recip`.
class Num a => Fractional a where
  --- The quotient. A `Float` divided by zero is an infinity or NaN, and no error.
  (/)       :: a -> a -> a
  --- One divided by the number.
  recip     :: a -> a
  --- Converts a `Float`. Literals with a point go through it.
  fromFloat :: Float -> a

  x / y = x * recip y
  recip x = 1 / x

--- Ordered numbers that convert to `Float`.
class (Num a, Ord a) => Real a where
  --- The number as a `Float`, which may round it.
  toFloat :: a -> Float

--- Whole numbers. An instance defines at least `quotRem` and `toInt`.
class (Real a, Enum a) => Integral a where
  --- Whole division and its remainder. `div` rounds down, so `mod` has the divisor's sign. `quot` rounds toward zero,
  --- so `rem` has the dividend's. A divisor of 0 is an error.
  div, mod, quot, rem :: a -> a -> a
  --- The pair of `div` and `mod`, and that of `quot` and `rem`.
  divMod, quotRem     :: a -> a -> (a, a)
  --- The number as an `Int`.
  toInt               :: a -> Int

  div x y = fst (divMod x y)
  mod x y = snd (divMod x y)
  quot x y = fst (quotRem x y)
  rem x y = snd (quotRem x y)
  divMod x y = case quotRem x y of
    (quotient, remainder)
      | signum remainder == negate (signum y) -> (quotient - 1, remainder + y)
      | otherwise                             -> (quotient, remainder)

--- Numbers that round to whole ones. An instance defines at least `properFraction`. Rounding an infinity or NaN is an
--- error.
class (Real a, Fractional a) => RealFrac a where
  --- The whole part, rounded toward zero, and what is left.
  properFraction                  :: Integral b => a -> (b, a)
  --- Round toward zero, to the nearest, up and down. `round` takes a `Float` that lies halfway away from zero, so 2.5
  --- gives 3. Its default, for other types, takes the even neighbour.
  truncate, round, ceiling, floor :: Integral b => a -> b

  truncate x = fst (properFraction x)
  round x = case properFraction x of
    (whole, part)
      | abs part < 0.5 || abs part == 0.5 && even whole -> whole
      | part < 0 -> whole - 1
      | otherwise -> whole + 1
  ceiling x = case properFraction x of
    (whole, part) -> if part > 0 then whole + 1 else whole
  floor x = case properFraction x of
    (whole, part) -> if part < 0 then whole - 1 else whole

--- Numbers with roots, logarithms and trigonometry. Outside a function's domain, a `Float` gives NaN.
class Fractional a => Floating a where
  --- Half a turn in radians, about 3.14159.
  pi :: a
  --- The power of e, the logarithm to base e, and the square root.
  exp, log, sqrt :: a -> a
  --- `x ** y` is `x` to the power `y`, and `logBase b x` is the logarithm of `x` to base `b`.
  (**), logBase :: a -> a -> a
  --- The circular and the hyperbolic functions, with their inverses. Angles are in radians.
  sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh :: a -> a

  sqrt x = x ** 0.5
  x ** y = exp (log x * y)
  logBase base x = log x / log base
  tan x = sin x / cos x
  tanh x = sinh x / cosh x

--- Whether 2 divides the number.
even :: Integral a => a -> Bool
even n = n `rem` 2 == 0

--- Whether dividing by 2 leaves a remainder.
odd :: Integral a => a -> Bool
odd n = not (even n)

--- Raises to a whole power, by repeated squaring. A negative power is an error.
(^) :: (Num a, Integral b) => a -> b -> a
base ^ power
  | power < 0  = error "Negative exponent"
  | power == 0 = 1
  | otherwise  = smallPower base (toInt power)

-- The first steps of `positivePower`, which leave only the products where the power is a literal.
smallPower :: Num a => a -> Int -> a
smallPower base power = case power of
  2 -> base * base
  3 -> base * base * base
  _ -> positivePower base power

positivePower :: Num a => a -> Int -> a
positivePower base power
  | power `rem` 2 == 0 = positivePower (base * base) (power `quot` 2)
  | power == 1         = base
  | otherwise          = powerTimes (base * base) (power `quot` 2) base

powerTimes :: Num a => a -> Int -> a -> a
powerTimes base power factor
  | power `rem` 2 == 0 = powerTimes (base * base) (power `quot` 2) factor
  | power == 1         = base * factor
  | otherwise          = powerTimes (base * base) (power `quot` 2) (base * factor)

--- Converts a whole number to any numeric type, by way of `Int`.
fromIntegral :: (Integral a, Num b) => a -> b
fromIntegral n = fromInt (toInt n)

--- Converts a number to a fractional type, by way of `Float`.
realToFrac :: (Real a, Fractional b) => a -> b
realToFrac x = fromFloat (toFloat x)

prim_addInt, prim_subInt, prim_mulInt, prim_divInt, prim_modInt, prim_quotInt, prim_remInt :: Int -> Int -> Int
prim_addInt external
prim_subInt external
prim_mulInt external
prim_divInt external
prim_modInt external
prim_quotInt external
prim_remInt external

prim_intToFloat :: Int -> Float
prim_intToFloat external

instance Num Int where
  x + y = prim_addInt x y
  x - y = prim_subInt x y
  x * y = prim_mulInt x y
  negate x = prim_subInt 0 x
  abs x = if x < 0 then prim_subInt 0 x else x
  signum x
    | x > 0     = 1
    | x < 0     = -1
    | otherwise = 0
  fromInt x = x

instance Real Int where
  toFloat x = prim_intToFloat x

instance Integral Int where
  div x y = prim_divInt x y
  mod x y = prim_modInt x y
  quot x y = prim_quotInt x y
  rem x y = prim_remInt x y
  divMod x y = (prim_divInt x y, prim_modInt x y)
  quotRem x y = (prim_quotInt x y, prim_remInt x y)
  toInt x = x

prim_addFloat, prim_subFloat, prim_mulFloat, prim_divFloat, prim_powFloat :: Float -> Float -> Float
prim_addFloat external
prim_subFloat external
prim_mulFloat external
prim_divFloat external
prim_powFloat external

prim_truncateFloat, prim_roundFloat :: Float -> Int
prim_truncateFloat external
prim_roundFloat external

prim_negateFloat, prim_expFloat, prim_logFloat, prim_sqrtFloat :: Float -> Float
prim_sinFloat, prim_cosFloat, prim_tanFloat, prim_asinFloat, prim_acosFloat, prim_atanFloat :: Float -> Float
prim_sinhFloat, prim_coshFloat, prim_tanhFloat, prim_asinhFloat, prim_acoshFloat, prim_atanhFloat :: Float -> Float
prim_negateFloat external
prim_expFloat external
prim_logFloat external
prim_sinFloat external
prim_cosFloat external
prim_tanFloat external
prim_asinFloat external
prim_acosFloat external
prim_atanFloat external
prim_sinhFloat external
prim_coshFloat external
prim_tanhFloat external
prim_asinhFloat external
prim_acoshFloat external
prim_atanhFloat external
prim_sqrtFloat external

instance Num Float where
  x + y = prim_addFloat x y
  x - y = prim_subFloat x y
  x * y = prim_mulFloat x y
  negate x = prim_negateFloat x
  -- Unlike `negate`, a subtraction from 0 turns both zeros into the positive one.
  abs x = if x <= 0.0 then prim_subFloat 0.0 x else x
  signum x
    | x > 0.0   = 1.0
    | x < 0.0   = -1.0
    | otherwise = x
  fromInt x = prim_intToFloat x

instance Fractional Float where
  x / y = prim_divFloat x y
  recip x = prim_divFloat 1.0 x
  fromFloat x = x

instance Real Float where
  toFloat x = x

instance RealFrac Float where
  properFraction x = let whole = prim_truncateFloat x in (fromInt whole, x - prim_intToFloat whole)
  truncate x = fromInt (prim_truncateFloat x)
  round x = fromInt (prim_roundFloat x)
  ceiling x = let whole = prim_truncateFloat x in fromInt (if x > prim_intToFloat whole then whole + 1 else whole)
  floor x = let whole = prim_truncateFloat x in fromInt (if x < prim_intToFloat whole then whole - 1 else whole)

instance Floating Float where
  pi = 3.141592653589793
  x ** y = prim_powFloat x y
  exp x = prim_expFloat x
  log x = prim_logFloat x
  sin x = prim_sinFloat x
  cos x = prim_cosFloat x
  tan x = prim_tanFloat x
  asin x = prim_asinFloat x
  acos x = prim_acosFloat x
  atan x = prim_atanFloat x
  sinh x = prim_sinhFloat x
  cosh x = prim_coshFloat x
  tanh x = prim_tanhFloat x
  asinh x = prim_asinhFloat x
  acosh x = prim_acoshFloat x
  atanh x = prim_atanhFloat x
  sqrt x = prim_sqrtFloat x
