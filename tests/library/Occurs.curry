-- The occurs check skips the terms that it has marked. Here a mark would mislead it if it outlived its reasons.

data Term = Leaf | Wrap Term | Pair Term Term | Weighed Float Term Term

-- Binds a fresh variable, so that the term is walked and marked.
seen :: Term -> Bool
seen term = unknown =:= Wrap (Wrap term)

-- A term that is built by binding variables under choice points.
tower :: Int -> Term -> Term -> Bool
tower n base term
  | n == 0    = term =:= base
  | otherwise = (True ? failed) &> term =:= Wrap inner &> tower (n - 1) base inner
  where inner free

height :: Term -> Int
height Leaf     = 0
height (Wrap t) = 1 + height t

metVariable, throughBinding, throughAlias, throughNarrowing, throughPattern, afterBacktracking :: Bool
metVariable       = let x, t free in tower 3 x t &> seen t &> x =:= Pair Leaf t
throughBinding    = let x, y, t free in tower 3 x t &> seen t &> x =:= Wrap y &> y =:= Pair Leaf t
throughAlias      = let x, y, t free in tower 3 x t &> seen t &> (x =:= y ? y =:= x) &> y =:= Pair Leaf t
throughNarrowing  = let x, t free in tower 3 x t &> seen t &> inside x =:= Pair Leaf t
throughPattern    = let x, y, t free in tower 3 x t &> seen t &> x =:<= Wrap y &> y =:= Pair Leaf t
afterBacktracking = let x, t free in tower 3 x t &> ((x =:= Leaf &> seen t &> failed) ? x =:= Pair Leaf t)

inside :: Term -> Term
inside (Wrap t) = t

-- The marked term is no normal form any more, so the next binding must evaluate it.
lazilyBound :: Int
lazilyBound = let x, t free in tower 3 x t &> seen t &> x =:<= Wrap (Leaf ? Leaf) &> seen t &> 1

-- Each element binds a variable to the rest of the list.
rests :: Data a => [a] -> Int
rests list = (list =:= [] &> 0) ? (list =:= unknown : more &> same =:= more &> 1 + rests same)
  where more, same free

-- Sharing makes a term of 2^n leaves.
doubled :: (Term -> Term -> Term) -> Int -> Term -> Term -> Bool
doubled join n base term
  | n == 0    = term =:= base
  | otherwise = (True ? failed) &> doubled join (n - 1) base half &> (\whole -> term =:= whole) $! join half half
  where half free

closedTower, openList, closedShared, openShared, weighedShared, clashShared :: Int -> Bool
closedTower n = let t free in tower n Leaf t &> peel t
openList n = let xs = map (\_ -> unknown :: Term) [1 .. n] in (rests $!! xs) == n
closedShared n = let t free in doubled Pair n Leaf t &> seen t &> t =:= t
openShared n = let x, t free in doubled Pair n x t &> seen t
weighedShared n = let t free in doubled (Weighed 0.5) n Leaf t &> seen t
clashShared n = let x, t free in doubled Pair n x t &> (x =:= t ? True)

peel :: Term -> Bool
peel term = term =:= Leaf ? (term =:= Wrap inner &> peel inner)
  where inner free
