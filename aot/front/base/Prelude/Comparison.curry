-- `Data`, `Eq` and `Ord`.
--
-- The order in which operands are evaluated shows in the order of answers. It is from left to right, but `>=` and
-- `max` begin on the right.
--
-- Note [One walk]
-- `compare` means `==` and then `<=`, and `<=` means `<` and then `==` on each field, which takes quadratic time on deep
-- terms. Where `Eq` and `Ord` are derived or built in all the way down, each of those tests evaluates and narrows the same
-- parts in the same order: those up to the first difference. So one walk gives the same answers. A written instance may
-- tell the tests apart, and is asked all of them.

--- The types that a free variable may have. A data type with no function in it has an instance by itself.
class Data a where
  --- Whether two values have the same structure, whatever `Eq` says. Unlike `=:=`, it can be `False`.
  (===)  :: a -> a -> Bool
  --- Chooses any value of the type.
  aValue :: a

--- Whether two values differ in structure: the opposite of `===`.
(/==) :: Data a => a -> a -> Bool
x /== y = not (x === y)

--- Types with a test for equality. An instance defines `==` or `/=`.
class Eq a where
  --- Whether two values are equal, and whether they differ. On numbers and characters both wait for a free variable.
  (==), (/=) :: a -> a -> Bool

  x == y = not (x /= y)
  x /= y = not (x == y)

--- Types with a total order. An instance defines `compare` or `<=`.
class Eq a => Ord a where
  --- Whether the first value is less than, equal to or greater than the second.
  compare              :: a -> a -> Ordering
  --- The tests of order. `>=` evaluates its right operand first, which shows in the order of answers.
  (<), (>), (<=), (>=) :: a -> a -> Bool
  --- The lesser and the greater of two values. Of equal ones, both give the first.
  min, max             :: a -> a -> a

  compare x y = compareByTests x y
  x < y = if hasStructuralOrder x then isLess (compare x y) else x <= y && x /= y
  x > y = not (x <= y)
  x <= y = case compare x y of
    GT -> False
    _  -> True
  x >= y = y <= x
  min x y = if x <= y then x else y
  max x y = if x >= y then x else y

-- Whether one walk may compare values of this type. The compiler answers from the dictionary.
hasStructuralOrder :: Ord a => a -> Bool
hasStructuralOrder external

compareByTests :: Ord a => a -> a -> Ordering
compareByTests x y
  | x == y    = EQ
  | x <= y    = LT
  | otherwise = GT

isLess :: Ordering -> Bool
isLess order = case order of
  LT -> True
  _  -> False

-- What `<=` makes of a field that is not the last.
fieldOrder :: Ord a => a -> a -> Ordering
fieldOrder x y = if hasStructuralOrder x then compare x y else fcase x < y of
  True  -> LT
  False -> fcase x == y of
    True  -> EQ
    False -> GT

prim_eqInt, prim_ltInt, prim_leInt :: Int -> Int -> Bool
prim_eqInt external
prim_ltInt external
prim_leInt external

instance Data Int where
  x === y = prim_eqInt x y
  aValue = anyPositive ? 0 ? negate anyPositive

anyPositive :: Int
anyPositive = 1 ? 2 * anyPositive ? 2 * anyPositive + 1

instance Eq Int where
  x == y = prim_eqInt x y
  x /= y = not (prim_eqInt x y)

instance Ord Int where
  compare x y
    | prim_ltInt x y = LT
    | prim_eqInt x y = EQ
    | otherwise      = GT
  x < y = prim_ltInt x y
  x > y = not (prim_leInt x y)
  x <= y = prim_leInt x y
  x >= y = prim_leInt y x
  min x y = if prim_leInt x y then x else y
  max x y = if prim_leInt y x then x else y

prim_eqChar, prim_ltChar, prim_leChar :: Char -> Char -> Bool
prim_eqChar external
prim_ltChar external
prim_leChar external

instance Data Char where
  x === y = prim_eqChar x y
  aValue = anyOf (enumFrom minBound)

instance Eq Char where
  x == y = prim_eqChar x y
  x /= y = not (prim_eqChar x y)

instance Ord Char where
  compare x y
    | prim_ltChar x y = LT
    | prim_eqChar x y = EQ
    | otherwise       = GT
  x < y = prim_ltChar x y
  x > y = not (prim_leChar x y)
  x <= y = prim_leChar x y
  x >= y = prim_leChar y x
  min x y = if prim_leChar x y then x else y
  max x y = if prim_leChar y x then x else y

prim_eqFloat, prim_ltFloat, prim_leFloat :: Float -> Float -> Bool
prim_eqFloat external
prim_ltFloat external
prim_leFloat external

instance Data Float where
  x === y = prim_eqFloat x y
  aValue = prim_intToFloat aValue ? decimalFraction 10.0

-- Each fraction with as many decimal places as the power of ten has zeros, or more, and a last digit other than 0.
decimalFraction :: Float -> Float
decimalFraction power = prim_intToFloat (10 * aValue + anyOf [1 .. 9]) / power ? decimalFraction (10.0 * power)

instance Eq Float where
  x == y = prim_eqFloat x y
  x /= y = not (prim_eqFloat x y)

instance Ord Float where
  compare x y
    | prim_ltFloat x y = LT
    | prim_eqFloat x y = EQ
    | otherwise        = GT
  x < y = prim_ltFloat x y
  -- `not (x <= y)` would hold for NaN.
  x > y = ensureNotFree x `seq` prim_ltFloat y x
  x <= y = prim_leFloat x y
  x >= y = prim_leFloat y x
  min x y = if prim_leFloat x y then x else y
  max x y = if prim_leFloat y x then x else y

instance Eq a => Eq [a] where
  []       == []       = True
  []       == (_ : _)  = False
  (_ : _)  == []       = False
  (x : xs) == (y : ys) = x == y && xs == ys

instance Ord a => Ord [a] where
  []       <= []      = True
  []       <= (_ : _) = True
  (_ : _)  <= []      = False
  (x : xs) <= (y : ys)
    | hasStructuralOrder x = case compare x y of { LT -> True; EQ -> xs <= ys; GT -> False }
    | otherwise            = if x == y then xs <= ys else x < y

  compare xs ys = if hasStructuralOrder xs then compareLists xs ys else compareByTests xs ys

compareLists :: Ord a => [a] -> [a] -> Ordering
compareLists []       []       = EQ
compareLists []       (_ : _)  = LT
compareLists (_ : _)  []       = GT
compareLists (x : xs) (y : ys) = case compare x y of { LT -> LT; EQ -> compareLists xs ys; GT -> GT }
