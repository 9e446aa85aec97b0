-- Relations as in Prolog. Compiled unification and indexing must keep what the general ways give, in the same order.

data T = A | B | C | S T | P T T

append :: [T] -> [T] -> [T] -> Bool
append xs ys zs = xs =:= [] &> ys =:= zs
append xs ys zs = xs =:= h : t &> zs =:= h : r &> append t ys r
  where h, t, r free

-- A first occurrence still needs the normal form of what it meets.
strip :: T -> Bool
strip x = x =:= S y && True
  where y free

-- The occurs check is needed for all that is older than the term.
wrap :: T -> T -> Bool
wrap x y = x =:= P z (S y) && z =:= A
  where z free

twice :: T -> Bool
twice x = x =:= P y (S y)
  where y free

ownPart :: Bool
ownPart = x =:= S x
  where x free

-- The term passes as a normal form once, and then its variable is bound lazily.
boundLazily :: T -> Bool
boundLazily value = strip term && x =:<= value && strip term
  where
    term = S (S x)
    x free

waitFor :: T -> T -> Bool
waitFor x y = case x of
  A -> y =:= B ? y =:= C
  _ -> y =:= A

-- The first pair waits for what the second binds.
laterPair :: T
laterPair | P (ensureNotFree x) x =:= P y A = y
  where x, y free

edge :: T -> T -> Bool
edge x y = x =:= A && y =:= B
edge x y = x =:= B && y =:= C
edge x y = x =:= A && y =:= C
edge x y = x =:= y
edge x y = x =:= C && y =:= S A

weight :: T -> T -> Int
weight A B = 1
weight A C = 2
weight B C = 3
weight C A = 4

order :: Int -> Int -> T -> Bool
order x y r = x <= y && r =:= A
order x y r = x > y && r =:= B
order x y r = x == y && r =:= C

digit :: Int -> Bool
digit 0 = True
digit 1 = True
digit 2 = True

sums :: Int -> (Int, Int)
sums n | total =:= x + y & digit x & digit y & total == n = (x, y)
  where x, y, total free

clause :: (T, [T])
clause = (P A y, [y])             where y free
clause = (P (S x) y, [P x (S y)]) where x, y free
clause = (S _, [])

prove :: [T] -> Bool
prove []             = True
prove (goal : goals) = clause =:= (goal, body) && prove body && prove goals
  where body free

plus :: T -> T -> T
plus A     y = y
plus (S x) y = S (plus x y)
