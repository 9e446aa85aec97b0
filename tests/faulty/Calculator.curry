-- No answer: `apply` has no rule for a minus.

data Term = Number Int | Operation Char Term Term

apply :: Char -> Int -> Int -> Int
apply '+' x y = x + y
apply '*' x y = x * y

value :: Term -> Int
value (Number n)                      = n
value (Operation operator left right) = apply operator (value left) (value right)

main :: [Int]
main = map value [Operation '+' (Number 1) (Operation c (Number 2) (Number 3)) | c <- "*-"]
