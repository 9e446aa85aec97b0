--- All of `CLP.FD`, with logical connectives, more global constraints, and a way to post constraints between a program's own
--- choices. Import it in place of `CLP.FD`.

module CLP.FD.Extra
  ( module CLP.FD
  , post, labeling, asInt
  , false, neg, (\/), (==>#), (<=>#), orC, reify
  , allDistinct, element, table, cumulative
  ) where

import CLP.FD
import Internal.Model

infixr 2 \/
infixr 1 ==>#, <=>#

--- Narrows the domains by a constraint, and keeps it for all that follows in this branch. It makes no choice, and fails if it
--- can already tell that there is no solution.
post :: FDConstr -> Bool
post constraint = impose constraint

--- Chooses values for the variables that satisfy all that has been posted.
labeling :: [Option] -> [FDExpr] -> Bool
labeling options variables = labelValues options (map evaluate variables)

--- The value of an expression. Until that is known it is a free variable, which `=:=` can bind and arithmetic waits for.
--- `Minimize (asInt cost)` asks for the cheapest solution.
asInt :: FDExpr -> Int
asInt expr = evaluate expr

--- Holds of no values.
false :: FDConstr
false = Not Always

--- The constraint does not hold.
neg :: FDConstr -> FDConstr
neg constraint = Not constraint

--- At least one holds. Unlike `?`, it makes no choice.
(\/) :: FDConstr -> FDConstr -> FDConstr
left \/ right = Or left right

--- If the first holds, so does the second.
(==>#) :: FDConstr -> FDConstr -> FDConstr
condition ==># consequence = Or (Not condition) consequence

--- Both hold, or neither does.
(<=>#) :: FDConstr -> FDConstr -> FDConstr
left <=># right = Equivalent left right

--- At least one of a list holds.
orC :: [FDConstr] -> FDConstr
orC constraints = foldr Or false constraints

--- 1 where the constraint holds, and 0 where it does not.
reify :: FDConstr -> FDExpr
reify constraint = Truth constraint

--- `allDifferent`, which also removes every value that would leave too few for the others. Each step costs more, and a hard
--- problem needs far fewer.
allDistinct :: [FDExpr] -> FDConstr
allDistinct exprs = Distinct exprs

--- `element index items item` says that `items !! index` is `item`. The index counts from 0.
element :: FDExpr -> [FDExpr] -> FDExpr -> FDConstr
element index items item = Element index items item

--- The values are those of one of the rows. A row of another length is an error.
table :: [FDExpr] -> [[Int]] -> FDConstr
table exprs rows
  | all ((== width) . length) rows = Table exprs rows
  | otherwise = error "each row of a table needs as many values as there are variables"
  where width = length exprs

--- Tasks share a resource, and never use more than its capacity together. Each has a start, a duration and a use, and has
--- ended at its start plus its duration. No duration, use or capacity is negative.
cumulative :: [(FDExpr, FDExpr, FDExpr)] -> FDExpr -> FDConstr
cumulative tasks capacity = Cumulative tasks capacity
