-- Models over finite domains as data, and how they become the machine's constraints.

module Internal.Model
  ( FDExpr (..), FDConstr (..), FDRel (..), Option (..), within, labelValues
  , numbers, compareValues, sumOfAll, weightedSum, evaluate, impose
  ) where

import Internal.Domains
import Internal.Labelling

--- An integer expression over variables with finite domains. Write it with `+`, `-`, `*` and literals.
data FDExpr
  = Declared Int Int Int
  | Number Int
  | Plus FDExpr FDExpr
  | Minus FDExpr FDExpr
  | Times FDExpr FDExpr
  | Occurrences FDExpr [FDExpr]
  | Truth FDConstr

--- A constraint over finite domains. It is only a description until it is solved or posted.
data FDConstr
  = Always
  | Compare FDRel FDExpr FDExpr
  | Not FDConstr
  | And FDConstr FDConstr
  | Or FDConstr FDConstr
  | Equivalent FDConstr FDConstr
  | Different [FDExpr]
  | Distinct [FDExpr]
  | Element FDExpr [FDExpr] FDExpr
  | Table [FDExpr] [[Int]]
  | Cumulative [(FDExpr, FDExpr, FDExpr)] FDExpr

instance Num FDExpr where
  left + right = Plus left right
  left - right = Minus left right
  left * right = Times left right
  negate expr = Minus (Number 0) expr
  abs expr = Times expr (signum expr)
  signum expr = Minus (Truth (Compare Gt expr (Number 0))) (Truth (Compare Lt expr (Number 0)))
  fromInt number = Number number

instance Show FDExpr where
  showsPrec context expr = showsPrec context (evaluate expr)

numbers :: [Int] -> [FDExpr]
numbers values = map Number values

compareValues :: FDRel -> Int -> Int -> FDConstr
compareValues relation left right = Compare relation (Number left) (Number right)

sumOfAll :: [FDExpr] -> FDExpr
sumOfAll exprs = foldr Plus (Number 0) exprs

weightedSum :: [FDExpr] -> [FDExpr] -> FDExpr
weightedSum weights exprs
  | length weights == length exprs = sumOfAll (zipWith Times weights exprs)
  | otherwise                      = error "a scalar product needs as many weights as variables"

-- The integer or the constrained variable that an expression stands for.
evaluate :: FDExpr -> Int
evaluate expr = valueOfSum (asSum expr)

asSum :: FDExpr -> Sum
asSum expr = add 1 expr (Sum [] [] 0)

add :: Int -> FDExpr -> Sum -> Sum
add weight expr total = case expr of
  Declared least most value -> within least most value &> addValue weight value total
  Number value              -> addValue weight value total
  Plus left right           -> add weight right $! add weight left total
  Minus left right          -> add (0 - weight) right $! add weight left total
  Truth constraint          -> addValue weight (truthOf constraint) total
  Occurrences wanted exprs  -> let count free in countAs count wanted exprs &> addValue weight count total
  Times left right          -> case asSum left of
    Sum [] _ factor -> add (weight * factor) right total
    leftSum         -> case asSum right of
      Sum [] _ factor -> addSum (weight * factor) leftSum total
      rightSum        -> addValue weight (productOf leftSum rightSum) total

addValue :: Int -> Int -> Sum -> Sum
addValue weight value (Sum weights variables constant)
  | prim_isUnbound value = Sum (weight : weights) (value : variables) constant
  | otherwise            = Sum weights variables $! constant + weight * value

addSum :: Int -> Sum -> Sum -> Sum
addSum factor (Sum moreWeights more moreConstant) (Sum weights variables constant) =
  Sum (map (factor *) moreWeights ++ weights) (more ++ variables) $! constant + factor * moreConstant

-- A square prunes more than a product of two variables that happen to be equal.
productOf :: Sum -> Sum -> Int
productOf left@(Sum weights variables constant) right@(Sum otherWeights others otherConstant)
  | isSquare  = let root = valueOfSum left in multiply root root
  | otherwise = multiply (valueOfSum left) (valueOfSum right)
  where isSquare = weights == otherWeights && constant == otherConstant && and (zipWith prim_sameVariable variables others)

countAs :: Int -> FDExpr -> [FDExpr] -> Bool
countAs count wanted exprs
  | prim_isUnbound value = impose (Compare Equ (Number count) (sumOfAll (map (Truth . Compare Equ (Number value)) exprs)))
  | otherwise            = countOf value (map evaluate exprs) count
  where value = evaluate wanted

-- Posts a constraint. A part that waits for a variable does not hold up the others.
impose :: FDConstr -> Bool
impose constraint = case constraint of
  Always -> True
  And left right -> impose left & impose right
  Compare Equ (Occurrences wanted exprs) count -> countAs (evaluate count) wanted exprs
  Compare Equ expr (Truth inner) -> reifyAs (evaluate expr) inner
  Compare Equ (Truth inner) expr -> reifyAs (evaluate expr) inner
  Equivalent left right -> reifyAs (truthOf left) right
  Different exprs -> allDiffer (map evaluate exprs)
  Distinct exprs -> allDifferByMatching (map evaluate exprs)
  Element index items item -> itemAt (evaluate index) (map evaluate items) (evaluate item)
  Table exprs rows -> inTable (map evaluate exprs) rows
  Cumulative tasks capacity -> shareResource (map evaluateTask tasks) (evaluate capacity)
  _ -> reifyAs 1 constraint

evaluateTask :: (FDExpr, FDExpr, FDExpr) -> (Int, Int, Int)
evaluateTask (start, duration, use) = (evaluate start, evaluate duration, evaluate use)

-- 1 if a constraint holds, and otherwise 0.
truthOf :: FDConstr -> Int
truthOf constraint = case constraint of
  Compare Equ switch@(Declared 0 1 _) (Number one) | not (prim_isUnbound one) && one == 1 -> evaluate switch
  _ -> let truth free in reifyAs truth constraint &> truth

reifyAs :: Int -> FDConstr -> Bool
reifyAs truth constraint = case constraint of
  Always -> truth =:= 1
  Compare relation left right -> compareSum truth (asSum (Minus left right)) relation
  Not (Compare relation left right) -> reifyAs truth (Compare (opposite relation) left right)
  Not inner -> reifyAs truth (Compare Equ (Truth inner) (Number 0))
  And _ _ -> let parts = conjuncts constraint [] in reifyAs truth (atLeast (length parts) parts)
  Or _ _ -> reifyAs truth (atLeast 1 (disjuncts constraint []))
  Equivalent left right -> reifyAs truth (Compare Equ (Truth left) (Truth right))
  Different exprs -> reifyAs truth (pairwiseDifferent (map fixed exprs))
  Distinct exprs -> reifyAs truth (Different exprs)
  Element index items item -> reifyAs truth (someItem (fixed index) items (fixed item))
  Table exprs rows -> reifyAs truth (someRow (map fixed exprs) rows)
  Cumulative tasks capacity -> reifyAs truth (fitsAtEachStart (map fixedTask tasks) (fixed capacity))

atLeast :: Int -> [FDConstr] -> FDConstr
atLeast count parts = Compare Geq (sumOfAll (map Truth parts)) (Number count)

opposite :: FDRel -> FDRel
opposite relation = case relation of
  Equ -> Neq
  Neq -> Equ
  Lt  -> Geq
  Leq -> Gt
  Gt  -> Leq
  Geq -> Lt

conjuncts, disjuncts :: FDConstr -> [FDConstr] -> [FDConstr]
conjuncts constraint rest = case constraint of
  Always         -> rest
  And left right -> conjuncts left (conjuncts right rest)
  _              -> constraint : rest
disjuncts constraint rest = case constraint of
  Not Always    -> rest
  Or left right -> disjuncts left (disjuncts right rest)
  _             -> constraint : rest

-- The same expression, posted once however often it is used.
fixed :: FDExpr -> FDExpr
fixed expr = Number $! evaluate expr

fixedTask :: (FDExpr, FDExpr, FDExpr) -> (FDExpr, FDExpr, FDExpr)
fixedTask (start, duration, use) = (fixed start, fixed duration, fixed use)

allOf, anyOfThese :: [FDConstr] -> FDConstr
allOf parts = foldr And Always parts
anyOfThese parts = foldr Or (Not Always) parts

pairwiseDifferent :: [FDExpr] -> FDConstr
pairwiseDifferent exprs = case exprs of
  []          -> Always
  expr : rest -> And (allOf (map (Compare Neq expr) rest)) (pairwiseDifferent rest)

someItem :: FDExpr -> [FDExpr] -> FDExpr -> FDConstr
someItem index items item =
  anyOfThese [And (Compare Equ index (Number place)) (Compare Equ item one) | (place, one) <- zip [0 ..] items]

someRow :: [FDExpr] -> [[Int]] -> FDConstr
someRow exprs rows = anyOfThese [allOf (zipWith (Compare Equ) exprs (numbers row)) | row <- rows]

-- The load is highest at the start of some task.
fitsAtEachStart :: [(FDExpr, FDExpr, FDExpr)] -> FDExpr -> FDConstr
fitsAtEachStart tasks capacity = allOf (isNatural capacity : concatMap fits tasks)
  where
    isNatural :: FDExpr -> FDConstr
    isNatural expr = Compare Geq expr (Number 0)

    fits :: (FDExpr, FDExpr, FDExpr) -> [FDConstr]
    fits (start, duration, use) = [isNatural duration, isNatural use, Compare Leq (sumOfAll (map (useAt start) tasks)) capacity]

    useAt :: FDExpr -> (FDExpr, FDExpr, FDExpr) -> FDExpr
    useAt time (start, duration, use) = Times use (Truth (And (Compare Leq start time) (Compare Lt time (Plus start duration))))
