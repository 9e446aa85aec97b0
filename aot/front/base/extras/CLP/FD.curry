--- Constraints over finite domains, with the interface of the package `clp-pakcs`. Make variables with `domain`, say what must
--- hold of them, and hand both to `solveFD`:
---
---     let [x, y] = take 2 (domain 1 9) in solveFD [] [x, y] (x + y =# 7 /\ x <# y)
---
--- `CLP.FD.Extra` has more kinds of constraint, and posts them between a program's own choices.

module CLP.FD
  ( FDExpr, FDConstr, FDRel (..), Option (..), domain, fd
  , (=#), (/=#), (<#), (<=#), (>#), (>=#), true, (/\), andC, allC
  , allDifferent, sum, scalarProduct, count
  , solveFD, solveFDAll, solveFDOne
  ) where

import Control.Search.Unsafe (allValues, someValue)
import Internal.Model

infix 4 =#, /=#, <#, <=#, >#, >=#
infixr 3 /\

--- An endless list of new variables, each of which may take any value from the first number to the second.
domain :: Int -> Int -> [FDExpr]
domain least most = Declared least most unknown : domain least most

--- An integer as an expression. It may be a free variable, which the constraints then bind.
fd :: Int -> FDExpr
fd number = Number number

--- Both sides are equal.
(=#) :: FDExpr -> FDExpr -> FDConstr
left =# right = Compare Equ left right

--- The sides differ.
(/=#) :: FDExpr -> FDExpr -> FDConstr
left /=# right = Compare Neq left right

--- The left side is less than the right.
(<#) :: FDExpr -> FDExpr -> FDConstr
left <# right = Compare Lt left right

--- The left side is at most the right.
(<=#) :: FDExpr -> FDExpr -> FDConstr
left <=# right = Compare Leq left right

--- The left side is greater than the right.
(>#) :: FDExpr -> FDExpr -> FDConstr
left ># right = Compare Gt left right

--- The left side is at least the right.
(>=#) :: FDExpr -> FDExpr -> FDConstr
left >=# right = Compare Geq left right

--- Holds of any values.
true :: FDConstr
true = Always

--- Both hold.
(/\) :: FDConstr -> FDConstr -> FDConstr
left /\ right = And left right

--- All hold.
andC :: [FDConstr] -> FDConstr
andC constraints = foldr And Always constraints

--- The constraint for each item holds.
allC :: (a -> FDConstr) -> [a] -> FDConstr
allC constraint items = andC (map constraint items)

--- No two are equal. Once one has a value, the others lose it.
allDifferent :: [FDExpr] -> FDConstr
allDifferent exprs = Different exprs

--- The sum of a list compares so with the last argument.
sum :: [FDExpr] -> FDRel -> FDExpr -> FDConstr
sum exprs relation bound = Compare relation (sumOfAll exprs) bound

--- The same for the products of the items of two lists, which must be equally long.
scalarProduct :: [FDExpr] -> [FDExpr] -> FDRel -> FDExpr -> FDConstr
scalarProduct weights exprs relation bound = Compare relation (weightedSum weights exprs) bound

--- The same for the number of items that equal the first argument.
count :: FDExpr -> [FDExpr] -> FDRel -> FDExpr -> FDConstr
count wanted exprs relation bound = Compare relation (Occurrences wanted exprs) bound

--- Chooses values for the variables that satisfy the constraint, in the order that the options give. Other variables of the
--- constraint are narrowed, but not searched.
solveFD :: [Option] -> [FDExpr] -> FDConstr -> [Int]
solveFD options variables constraint =
  let values = map evaluate variables in if impose constraint & labelValues options values then values else failed

--- All that `solveFD` gives, as a lazy list.
solveFDAll :: [Option] -> [FDExpr] -> FDConstr -> [[Int]]
solveFDAll options variables constraint = allValues (solveFD options variables constraint)

--- The first that `solveFD` gives. It fails if there is none.
solveFDOne :: [Option] -> [FDExpr] -> FDConstr -> [Int]
solveFDOne options variables constraint = someValue (solveFD options variables constraint)
