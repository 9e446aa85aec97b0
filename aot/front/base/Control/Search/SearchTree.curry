--- The tree of an expression's choices, built as it is needed, and strategies that walk it.
module Control.Search.SearchTree
  ( SearchTree (..), ValueSequence, Strategy, someSearchTree, getSearchTree, isDefined, showSearchTree, searchTreeSize
  , limitSearchTree, dfsStrategy, bfsStrategy, idsStrategy, idsStrategyWith, diagStrategy, allValuesWith, allValuesDFS
  , allValuesBFS, allValuesIDS, allValuesIDSwith, allValuesDiag, getAllValuesWith, printAllValuesWith, printValuesWith
  , someValue, someValueWith, emptyVS, addVS, failVS, (|++|), vsToList
  ) where

import Data.List (diagonal)

--- A value, a failure, or a choice between two trees.
data SearchTree a = Value a | Fail Int | Or (SearchTree a) (SearchTree a)

--- The values that a strategy finds, in order.
data ValueSequence a = ValueSequence [a]

--- An order in which to walk a tree.
type Strategy a = SearchTree a -> ValueSequence a

-- One search serves all nodes. Each names itself by its turns, newest first.
--- The tree of an expression's choices, with its values in normal form. A node is computed when it is needed.
someSearchTree :: a -> SearchTree a
someSearchTree x = nodeAt (searchNormalForms treeSearch (\_ -> x)) []

nodeAt :: InnerSearch a -> [Bool] -> SearchTree a
nodeAt search turns = case advanceSearch search turns of
  (reason, answer)
    | reason == 0 -> Fail 0
    | reason == 1 -> Value answer
    | otherwise   -> Or (nodeAt search (False : turns)) (nodeAt search (True : turns))

--- `someSearchTree` as an action.
getSearchTree :: a -> IO (SearchTree a)
getSearchTree x = return (someSearchTree x)

--- Whether an expression has a value.
isDefined :: a -> Bool
isDefined x = not (null (allValuesDFS (someSearchTree x)))

--- Draws a tree, with `?` for a choice and `!` for a failure.
showSearchTree :: Show a => SearchTree a -> String
showSearchTree root = draw "" "" root ""
  where
    draw lead indent tree rest = lead ++ case tree of
      Value value   -> shows value ('\n' : rest)
      Fail _        -> "!\n" ++ rest
      Or left right -> "?\n" ++ draw (indent ++ "\9500\9472 ") (indent ++ "\9474  ") left
        (draw (indent ++ "\9492\9472 ") (indent ++ "   ") right rest)

--- The numbers of values, failures and choices.
searchTreeSize :: SearchTree a -> (Int, Int, Int)
searchTreeSize root = count 0 0 0 [root]
  where
    count :: Int -> Int -> Int -> [SearchTree a] -> (Int, Int, Int)
    count values failures choices trees = values `seq` failures `seq` choices `seq` case trees of
      []                     -> (values, failures, choices)
      Value _ : others       -> count (values + 1) failures choices others
      Fail _ : others        -> count values (failures + 1) choices others
      Or left right : others -> count values failures (choices + 1) (left : right : others)

--- Turns each choice below a depth into `Fail (-1)`.
limitSearchTree :: Int -> SearchTree a -> SearchTree a
limitSearchTree depth tree = case tree of
  Or left right | depth < 0 -> Fail (-1)
                | otherwise -> Or (limitSearchTree (depth - 1) left) (limitSearchTree (depth - 1) right)
  _                         -> tree

--- Depth first, from left to right. It never gets past an endless branch.
dfsStrategy :: Strategy a
dfsStrategy root = ValueSequence (walk root [])
  where
    walk (Value value)   rest = value : rest
    walk (Fail _)        rest = rest
    walk (Or left right) rest = walk left (walk right rest)

-- The values at each depth.
levels :: SearchTree a -> [[a]]
levels root = from [root]
  where
    from trees | null trees = []
               | otherwise  = [value | Value value <- trees] : from [child | Or left right <- trees, child <- [left, right]]

--- Breadth first. It reaches each value of an endless tree, but keeps a whole level in memory.
bfsStrategy :: Strategy a
bfsStrategy = ValueSequence . concat . levels

--- Takes the values of all depths by diagonals.
diagStrategy :: Strategy a
diagStrategy = ValueSequence . diagonal . levels

--- Iterative deepening, from a depth of 100 that doubles in each round.
idsStrategy :: Strategy a
idsStrategy = idsStrategyWith 100 (* 2)

-- A round gives the values whose depth is at least `least` and below `bound`.
--- Iterative deepening, given the first depth and how it grows from round to round. Each value comes once.
idsStrategyWith :: Int -> (Int -> Int) -> Strategy a
idsStrategyWith firstBound deepen root = ValueSequence (round 0 firstBound)
  where
    round least bound = walk False [(0 :: Int, root)]
      where
        walk isCutOff [] = if isCutOff then round (max least bound) (max (bound + 1) (deepen bound)) else []
        walk isCutOff ((depth, tree) : others)
          | depth >= bound = walk True others
          | otherwise      = case tree of
              Value value | depth >= least -> value : walk isCutOff others
              Or left right                -> walk isCutOff ((depth + 1, left) : (depth + 1, right) : others)
              _                            -> walk isCutOff others

--- The values of a tree in the order of a strategy.
allValuesWith :: Strategy a -> SearchTree a -> [a]
allValuesWith strategy = vsToList . strategy

--- The values of a tree: depth first, breadth first, by iterative deepening, and by diagonals.
allValuesDFS, allValuesBFS, allValuesIDS, allValuesDiag :: SearchTree a -> [a]
allValuesDFS  = allValuesWith dfsStrategy
allValuesBFS  = allValuesWith bfsStrategy
allValuesIDS  = allValuesWith idsStrategy
allValuesDiag = allValuesWith diagStrategy

--- Iterative deepening, given the first depth and how it grows.
allValuesIDSwith :: Int -> (Int -> Int) -> SearchTree a -> [a]
allValuesIDSwith firstBound deepen = allValuesWith (idsStrategyWith firstBound deepen)

--- The values of an expression in the order of a strategy.
getAllValuesWith :: Strategy a -> a -> IO [a]
getAllValuesWith strategy x = return (allValuesWith strategy (someSearchTree x))

--- Prints each value on a line.
printAllValuesWith :: Show a => Strategy a -> a -> IO ()
printAllValuesWith strategy x = getAllValuesWith strategy x >>= mapM_ print

--- Prints each value, and waits for a line of input after it.
printValuesWith :: Show a => Strategy a -> a -> IO ()
printValuesWith strategy x = getAllValuesWith strategy x >>= mapM_ (\value -> print value >> getLine)

--- The first value, breadth first. Fails if there is none.
someValue :: a -> a
someValue = someValueWith bfsStrategy

--- The first value that a strategy finds. Fails if there is none.
someValueWith :: Strategy a -> a -> a
someValueWith strategy x = head (allValuesWith strategy (someSearchTree x))

--- No values.
emptyVS :: ValueSequence a
emptyVS = ValueSequence []

--- Puts a value first.
addVS :: a -> ValueSequence a -> ValueSequence a
addVS value values = ValueSequence (value : vsToList values)

--- No values, for a failure.
failVS :: Int -> ValueSequence a
failVS _ = emptyVS

--- One sequence after another.
(|++|) :: ValueSequence a -> ValueSequence a -> ValueSequence a
front |++| back = ValueSequence (vsToList front ++ vsToList back)

--- The values as a list.
vsToList :: ValueSequence a -> [a]
vsToList (ValueSequence values) = values
