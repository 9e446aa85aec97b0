-- `Bounded` and `Enum`.

class Bounded a where
  minBound, maxBound :: a

instance Bounded Char where
  minBound = '\0'
  maxBound = '\1114111'

class Enum a where
  succ, pred               :: a -> a
  toEnum                   :: Int -> a
  fromEnum                 :: a -> Int
  enumFrom                 :: a -> [a]
  enumFromThen, enumFromTo :: a -> a -> [a]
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
