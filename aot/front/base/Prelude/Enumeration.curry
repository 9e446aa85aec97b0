-- `Bounded` and `Enum`.

--- Types with a least and a greatest value.
class Bounded a where
  --- The least and the greatest value of the type.
  minBound, maxBound :: a

instance Bounded Char where
  minBound = '\0'
  maxBound = '\1114111'

--- Types whose values are numbered, as `[a .. b]` needs them. An instance defines `toEnum` and `fromEnum`.
class Enum a where
  --- The next value and the one before. For `Char` and derived instances, they fail past either end.
  succ, pred               :: a -> a
  --- The value with this number. A derived instance fails if there is none.
  toEnum                   :: Int -> a
  --- The number of a value. A derived instance counts the constructors from 0.
  fromEnum                 :: a -> Int
  --- `[a ..]`: the values from `a` up. For `Int` the list has no end.
  enumFrom                 :: a -> [a]
  --- `[a, b ..]`, in steps from `a` to `b`; and `[a .. c]`, which is empty if `a` lies beyond `c`.
  enumFromThen, enumFromTo :: a -> a -> [a]
  --- `[a, b .. c]`: in steps from `a` to `b`, up or down, as long as they do not pass `c`.
  enumFromThenTo           :: a -> a -> a -> [a]

  succ x = toEnum (fromEnum x + 1)
  pred x = toEnum (fromEnum x - 1)
  enumFrom first = map toEnum (intsFrom (fromEnum first))
  enumFromThen first second = map toEnum (intsFromThen (fromEnum first) (fromEnum second))
  enumFromTo first limit = map toEnum (intsFromTo (fromEnum first) (fromEnum limit))
  enumFromThenTo first second limit = map toEnum (intsFromThenTo (fromEnum first) (fromEnum second) (fromEnum limit))

instance Enum Int where
  succ n = n + 1
  pred n = n - 1
  toEnum n = n
  fromEnum n = n
  enumFrom first = intsFrom first
  enumFromThen first second = intsFromThen first second
  enumFromTo first limit = intsFromTo first limit
  enumFromThenTo first second limit = intsFromThenTo first second limit

intsFrom :: Int -> [Int]
intsFrom n = n : intsFrom (n + 1)

intsFromThen :: Int -> Int -> [Int]
intsFromThen first second = from first
  where
    step = second - first
    from n = n : from (step + n)

intsFromTo :: Int -> Int -> [Int]
intsFromTo n limit = if n > limit then [] else n : intsFromTo (n + 1) limit

intsFromThenTo :: Int -> Int -> Int -> [Int]
intsFromThenTo first second limit
  | second >= first = intsUpBy (second - first) first limit
  | otherwise       = intsDownBy (first - second) first limit

intsUpBy :: Int -> Int -> Int -> [Int]
intsUpBy step n limit = if n > limit then [] else n : intsUpBy step (n + step) limit

intsDownBy :: Int -> Int -> Int -> [Int]
intsDownBy step n limit = if n < limit then [] else n : intsDownBy step (n - step) limit

instance Enum Char where
  succ c | c < maxBound = chr (ord c + 1)
  pred c | c > minBound = chr (ord c - 1)
  toEnum code = chr code
  fromEnum c = ord c
  enumFrom first = enumFromTo first maxBound
  enumFromThen first second = enumFromThenTo first second (if second >= first then maxBound else minBound)
