-- Parses n small scripts with combinators, compiles each to closures, runs it, and prints it back.

import Data.Char (isAlpha, isDigit, isSpace)
import Data.List (intercalate, sum)
import Data.Maybe (fromMaybe)

newtype Parser a = Parser (String -> Maybe (a, String))

parse :: Parser a -> String -> Maybe (a, String)
parse (Parser p) = p

instance Functor Parser where
  fmap f p = p >>= \x -> return (f x)

instance Applicative Parser where
  pure x = Parser (\text -> Just (x, text))
  pf <*> px = pf >>= \f -> fmap f px

instance Monad Parser where
  p >>= next = Parser (\text -> parse p text >>= \(x, rest) -> parse (next x) rest)

infixr 3 +++

(+++) :: Parser a -> Parser a -> Parser a
p +++ q = Parser (\text -> maybe (parse q text) Just (parse p text))

satisfy :: (Char -> Bool) -> Parser Char
satisfy test = Parser $ \text -> case text of
  c : cs | test c -> Just (c, cs)
  _               -> Nothing

several, atLeastOne :: Parser a -> Parser [a]
several p = atLeastOne p +++ return []
atLeastOne p = p >>= \x -> fmap (x :) (several p)

token :: Parser a -> Parser a
token p = p <* several (satisfy isSpace)

symbol :: String -> Parser ()
symbol text = token (mapM_ (\c -> satisfy (== c)) text)

chain :: Parser a -> Parser (a -> a -> a) -> Parser a
chain operand operator = operand >>= more
  where more left = (operator >>= \f -> operand >>= more . f left) +++ return left

data Expr = Number Int | Name String | Binary Char Expr Expr

data Statement = Assign String Expr | While Expr [Statement] | If Expr [Statement] [Statement]

expression :: Parser Expr
expression = foldr level atom ["<", "+-", "*%"]
  where
    level signs operand = chain operand (fmap Binary (token (satisfy (`elem` signs))))
    atom = fmap (Number . foldl (\n c -> 10 * n + fromEnum c - 48) 0) (token (atLeastOne (satisfy isDigit)))
           +++ fmap Name name
           +++ (symbol "(" *> expression <* symbol ")")

name :: Parser String
name = token (atLeastOne (satisfy isAlpha))

block :: Parser [Statement]
block = symbol "{" *> several statement <* symbol "}"
  where
    statement = (While <$> (symbol "while" *> expression) <*> block)
                +++ (If <$> (symbol "if" *> expression) <*> block <*> (symbol "else" *> block))
                +++ (Assign <$> name <*> (symbol "=" *> expression <* symbol ";"))

type Store = [(String, Int)]

value :: Expr -> Store -> Int
value (Number n)        = const n
value (Name x)          = fromMaybe 0 . lookup x
value (Binary sign a b) = let (left, right) = (value a, value b) in \store -> operator (left store) (right store)
  where operator = fromMaybe (\x y -> fromEnum (x < y)) (lookup sign [('+', (+)), ('-', (-)), ('*', (*)), ('%', mod)])

run :: [Statement] -> Store -> Store
run = foldr (\statement rest -> let first = one statement in \store -> rest $! first store) id
  where
    one (Assign x e)      = let get = value e in \store -> let n = get store in n `seq` set x n store
    one (While test body) = let holds = value test in until ((== 0) . holds) (run body)
    one (If test yes no) =
      let { holds = value test; this = run yes; that = run no } in \store -> (if holds store /= 0 then this else that) store
    set x n []              = [(x, n)]
    set x n ((y, m) : rest) = if x == y then (x, n) : rest else (y, m) : set x n rest

render :: [Statement] -> String
render statements = "{ " ++ intercalate " " (map one statements) ++ " }"
  where
    one (Assign x e)      = x ++ " = " ++ term e ++ ";"
    one (While test body) = unwords ["while", term test, render body]
    one (If test yes no)  = unwords ["if", term test, render yes, "else", render no]
    term (Number n)        = show n
    term (Name x)          = x
    term (Binary sign a b) = "(" ++ term a ++ [' ', sign, ' '] ++ term b ++ ")"

script :: Int -> String
script seed = "{ total = " ++ show seed ++ "; " ++ concatMap loop [1 .. 4] ++ "}"
  where
    loop k = "count = 0; while count < " ++ show (3 + (seed + k) `mod` 9) ++ " { if (total + count) % 3 < 1 " ++
      "{ total = total * " ++ show (k + 2) ++ " % 10007; } else { total = total + count * (count - 1); } " ++
      "count = count + 1; } "

bench :: Int -> Int
bench n = sum [maybe 0 (outcome . fst) (parse block (script seed)) | seed <- [1 .. n]]
  where outcome program = value (Name "total") (run program []) + length (render program)

main :: Int
main = bench 1
