--- The inputs of properties, by size. `tadka test` writes the code that puts these together for a program's types.

module Test.Prop.Inputs where

import Control.Search.SearchTree (SearchTree (..), isDefined)
import Data.List (intercalate, tails)
import System.IO.Unsafe (showAnyTerm)

infixr 3 `orElse`
infixl 4 `with`

--- The inputs of size 0, those of size 1, and so on. Each list is finite.
type Levels a = [[a]]

--- One input, of size 0.
constant :: a -> Levels a
constant x = [[x]]

--- The same inputs, each larger by 1.
deeper :: Levels a -> Levels a
deeper levels = [] : levels

--- The inputs of both, size by size.
orElse :: Levels a -> Levels a -> Levels a
[]             `orElse` others = others
(level : rest) `orElse` others = case others of
  []           -> level : rest
  first : more -> (level ++ first) : (rest `orElse` more)

--- Applies each function to each argument. The size of an application is the sum of the two sizes.
with :: Levels (a -> b) -> Levels a -> Levels b
[]                 `with` _ = []
(functions : rest) `with` arguments
  | null arguments = []
  | otherwise      = map (\level -> [function x | function <- functions, x <- level]) arguments
                     `orElse` deeper (rest `with` arguments)

--- Gives each element its position as its size.
oneByOne :: [a] -> Levels a
oneByOne = map (: [])

--- 0, 1, -1, 2, -2, and so on.
ints :: Levels Int
ints = oneByOne (0 : concat [[n, negate n] | n <- [1 ..]])

--- The multiples of 0.5, from 0 outwards.
floats :: Levels Float
floats = oneByOne (0 : concat [[x, negate x] | n <- [1 ..], x <- [fromInt n, fromInt n - 0.5]])

--- The ASCII letters and digits, with the three kinds in turn.
chars :: Levels Char
chars = oneByOne (concat [take 1 (drop n kind) | n <- [0 .. 25], kind <- [['a' .. 'z'], ['A' .. 'Z'], ['0' .. '9']]])

--- The values of a search tree, each with its depth as its size.
fromTree :: SearchTree a -> Levels a
fromTree root = from [root]
  where
    from []            = []
    from trees@(_ : _) = [x | Value x <- trees] : from [child | Or left right <- trees, child <- [left, right]]

--- A search tree that has the inputs in order of size.
toTree :: Levels a -> SearchTree a
toTree = foldr (Or . Value) (Fail 0) . concat

--- Inputs with their texts.
described :: (a -> String) -> Levels a -> Levels (String, a)
described describe = map (map (\x -> (describe x, x)))

--- The text of a value of any type, with no need for `Show`.
structure :: a -> String
structure = showAnyTerm

--- The functions that give one result for all but a few arguments.
tables :: Levels (String, a) -> Levels (String, b) -> Levels (String, a -> b)
tables arguments results = constant table `with` exceptions (concat arguments) `with` results
  where
    exceptions keys = constant [] `orElse` foldr (\from more -> deeper (starting from `orElse` more)) [] (tails keys)
    starting []           = []
    starting (key : rest) = constant (\result more -> (key, result) : more) `with` results `with` exceptions rest
    table entries (text, usual) =
      ( "\\x -> case x of { " ++ concat [key ++ " -> " ++ result ++ "; " | ((key, _), (result, _)) <- entries]
        ++ "_ -> " ++ text ++ " }"
      , \x -> maybe usual id (lookup (structure x) [(structure key, result) | ((_, key), (_, result)) <- entries])
      )

--- The functions of `tables`, without their texts.
functions :: Levels a -> Levels b -> Levels (a -> b)
functions arguments results = map (map snd) (tables (described structure arguments) (described structure results))

--- Puts `failed` before some inputs with their texts, as the smallest.
undefinedOr :: Levels (String, a) -> Levels (String, a)
undefinedOr defined = [("failed", failed)] : defined

--- Inputs that are either undefined or wholly defined, with their texts.
wholly :: Show a => Levels a -> Levels (String, a)
wholly = undefinedOr . described (\x -> showsPrec 11 x "")

--- Like `tables`, but the function itself may be undefined. Only defined arguments get results of their own.
partialTables :: Levels (String, a) -> Levels (String, b) -> Levels (String, a -> b)
partialTables arguments results = undefinedOr (tables (map (filter (isDefined . snd)) arguments) results)

--- The text of a constructor with the texts of its fields.
applied :: String -> [String] -> String
applied name fields = case name of
  _ | null fields -> name
  '(' : ',' : _   -> "(" ++ intercalate ", " fields ++ ")"
  "(:)"           -> "(" ++ intercalate " : " fields ++ ")"
  _               -> "(" ++ unwords (name : fields) ++ ")"
