-- A definite clause grammar with difference lists. It parses each of n token lists in every way, and evaluates the trees.

data Token = Digit Int | Plus | Times | Open | Close

data Tree = Leaf Int | Sum Tree Tree | Product Tree Tree

expression, term, factor :: Tree -> [Token] -> [Token] -> Bool
expression tree before after = term tree before after
expression tree before after =
  tree =:= Sum left right && term left before (Plus : middle) && expression right middle after
  where left, right, middle free

term tree before after = factor tree before after
term tree before after =
  tree =:= Product left right && factor left before (Times : middle) && term right middle after
  where left, right, middle free

factor tree before after = before =:= Digit digit : after && tree =:= Leaf digit
  where digit free
factor tree before after = before =:= Open : inside && expression tree inside (Close : after)
  where inside free

value :: Tree -> Int -> Bool
value (Leaf digit)         result = result =:= digit
value (Sum left right)     result = value left x && value right y && result =:= x + y
  where x, y free
value (Product left right) result = value left x && value right y && result =:= x * y `mod` 10007
  where x, y free

tokens :: Int -> Int -> [Token] -> [Token] -> Bool
tokens depth seed before after = depth == 0 && before =:= Digit (seed `mod` 10) : after
tokens depth seed before after =
  depth > 0 && before =:= Open : first && tokens (depth - 1) (seed * 7 + 1) first (Plus : second)
    && tokens (depth - 1) (seed * 3 + 2) second (Close : Times : Digit depth : after)
  where first, second free

bench :: Int -> Int
bench n
  | tokens 3 seed text [] && expression tree text [] && value tree result && (result + seed) `mod` 23 == 0 = result
  where
    seed = anyOf [1 .. n]
    text, tree, result free

main :: Int
main = bench 1
