{-# LANGUAGE MultiParamTypeClasses, FlexibleContexts #-}

class C a b where
  methodC :: a -> b -> Bool

instance C Bool Bool where
  methodC = (&&)

instance C Bool Int where
  methodC flag n = flag && n > 1

data Box a = Box Int (a -> a)

newtype Wrapped a = Wrapped a

pair x y = (x, y)

twoClasses = let (_, f3a) = (False, methodC True) in (f3a True, f3a (1 :: Int))

oneClass :: (String, String)
oneClass = (shown True, shown 'x')
  where (_, shown) = (False, show)

noClass = let (n, tagged) = (7 :: Int, pair n) in (tagged True, tagged 'x')

forms = (same 'a', same True, wrap 'b', wrap (), next (1 :: Int), next (1.5 :: Float), both 'c', both False)
  where
    (same, (wrap, next)) = (\x -> x, (Just, (+ 1)))
    Just both = Just (twice same)
    twice f x = f (f x)

constructors = (inBox 'a', inBox True, inside 'b', inside False)
  where
    Box _ inBox = Box 0 id
    Wrapped inside = Wrapped id

-- One component uses another at two types, and a function calls itself.
recursive = (sizes, size [()])
  where (sizes, size) = ((size "ab", size [True]), \xs -> if null xs then 0 :: Int else 1 + size (tail xs))

-- The other components, and the variables in a partial application, are still shared.
shared = let (coin, tagged) = (0 ? 1 :: Int, pair coin) in (coin, tagged True, tagged 'x')

mismatched = let (Just _, same) = (Nothing, id) in (same True, same 'x')

-- This has no error with one type for `add`, so both numbers are still a `Float`.
unchanged = let (_, add) = (False, (+)) in (add 1 2, add 0.5 (1 :: Float))
