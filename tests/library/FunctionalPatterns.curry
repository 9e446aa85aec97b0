-- Functional patterns over `++` and constructors, on subjects that are lazy, unbound or have choices.
newtype Wrapped = Wrapped [Int]

cuts :: Data a => [a] -> ([a], [a])
cuts (front ++ back) = (front, back)

final :: Data a => [a] -> a
final (_ ++ [x]) = x

between :: Data a => [a] -> (a, [a], a)
between (_ ++ [x] ++ middle ++ y : _) = (x, middle, y)

valueAt :: (Data k, Data v) => k -> [(k, v)] -> v
valueAt key (_ ++ [(key, value)] ++ _) = value

atBoth :: Int -> Int -> [(Int, Int, Char)] -> Char
atBoth i j (_ ++ [(i, j, c)] ++ _) = c

setting :: String -> (String, String)
setting ("set " ++ name ++ "=" ++ value) = (name, value)

common :: [Int] -> [Int] -> (Int, Int)
common (_ ++ [x] ++ _) (_ ++ [y]) = (x, y)

twice :: [Int] -> Int
twice (_ ++ [x] ++ _ ++ [x] ++ _) = x

beforeZero :: [Int] -> [Int]
beforeZero (front ++ 0 : _) = front

either2 :: a -> a -> [a]
either2 x y = [x, y] ? [y, x]

mixed :: [Int] -> ([Int], Int, Int)
mixed (front ++ either2 x y) = (front, x, y)

nested :: [[Bool]] -> Maybe [Bool]
nested ((front ++ [True]) : _ ++ [[]]) = Just front

leftNested :: [Int] -> ([Int], Int)
leftNested ((front ++ [x]) ++ _) = (front, x)

wrapped :: [Wrapped] -> Int
wrapped (_ ++ [Wrapped (_ ++ [x])]) = x

shared :: [Int] -> ([Int], [Int])
shared (front ++ [_]) = (front, front)

data Term = A | B | S Term | P Term Term

within :: Term -> Term -> Term
within part A       = part
within part (S x)   = S (within part x)
within part (P x y) = P (within part x) y ? P x (within part y)

below :: Term -> Term
below x = x ? S (below x)

doubled :: Term -> Term
doubled x = P x x

pairs :: Term -> (Term, Term)
pairs (below (P x y)) = (x, y)

twins :: Term -> Term
twins (below (doubled x)) = x

leaves :: Term -> Term
leaves (within B context) = context
