{-# LANGUAGE CPP #-}

-- The least that another compiler could bring, with external operations of its own.
module Prelude where

infixr 5 ++
infix 4 ==, ===
infixr 3 &&

external data Char
external data Int
external data Float
external data IO _

data Bool = False | True

type String = [Char]

class Data a where
  (===)  :: a -> a -> Bool
  aValue :: a

instance Data Int where
  (===)  = sameNumber
  aValue = failed

class Eq a where
  (==) :: a -> a -> Bool

instance Eq Int where
  (==) = sameNumber

instance Eq Char where
  (==) = sameLetter

class Eq a => Ord a

class Read a

class Show a where
  showsPrec :: Int -> a -> String -> String

class Enum a where
  enumFrom       :: a -> [a]
  enumFromThen   :: a -> a -> [a]
  enumFromTo     :: a -> a -> [a]
  enumFromThenTo :: a -> a -> a -> [a]

class Num a where
  negate  :: a -> a
  fromInt :: Int -> a

instance Num Int where
  negate = negativeNumber
  fromInt n = n

class Num a => Fractional a where
  fromFloat :: Float -> a

class Monad m where
  (>>=) :: m a -> (a -> m b) -> m b
  (>>)  :: m a -> m b -> m b

class Monad m => MonadFail m where
  fail :: String -> m a

sameNumber :: Int -> Int -> Bool
sameNumber external

sameLetter :: Char -> Char -> Bool
sameLetter external

negativeNumber :: Int -> Int
negativeNumber external

system :: Int
#if defined(__PAKCS__)
system = 1
#elif __OTHER__ >= 200
system = 2
#else
system = 3
#endif

length :: [a] -> Int
length external

apply :: (a -> b) -> a -> b
apply external

failed :: a
failed external

error :: String -> a
error external

seq :: a -> b -> b
seq external

cond :: Bool -> a -> a
cond external

(=:=), (=:<=) :: Data a => a -> a -> Bool
(=:=) external
(=:<=) external

(?) :: a -> a -> a
x ? _ = x
_ ? y = y

(&), (&&) :: Bool -> Bool -> Bool
(&) external
True  && b = b
False && _ = False

otherwise :: Bool
otherwise = True

flip :: (a -> b -> c) -> b -> a -> c
flip f x y = f y x

foldr :: (a -> b -> b) -> b -> [a] -> b
foldr _ end []       = end
foldr f end (x : xs) = f x (foldr f end xs)

(++) :: [a] -> [a] -> [a]
front ++ back = foldr (:) back front

map :: (a -> b) -> [a] -> [b]
map f = foldr (\x -> (f x :)) []

concatMap :: (a -> [b]) -> [a] -> [b]
concatMap f = foldr (\x -> (f x ++)) []
