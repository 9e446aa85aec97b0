-- The external operations of `CLPFD` in the package `clp-pakcs`. It passes the right operand first.

prim_domain values least most = Prelude.all (Internal.within least most) values

prim_FD_plus right left = Internal.evaluate (Internal.Plus (Internal.Number left) (Internal.Number right))

prim_FD_minus right left = Internal.evaluate (Internal.Minus (Internal.Number left) (Internal.Number right))

prim_FD_times right left = Internal.evaluate (Internal.Times (Internal.Number left) (Internal.Number right))

prim_FD_equal right left = Prelude.constrEq left right

prim_FD_notequal right left = Internal.impose (Internal.compareValues Internal.Neq left right)

prim_FD_le right left = Internal.impose (Internal.compareValues Internal.Lt left right)

prim_FD_leq right left = Internal.impose (Internal.compareValues Internal.Leq left right)

prim_FD_ge right left = Internal.impose (Internal.compareValues Internal.Gt left right)

prim_FD_geq right left = Internal.impose (Internal.compareValues Internal.Geq left right)

prim_allDifferent values = Internal.impose (Internal.Different (Internal.numbers values))

prim_sum values relation bound = relation (Internal.evaluate (Internal.sumOfAll (Internal.numbers values))) bound

prim_scalarProduct weights values relation bound =
  relation (Internal.evaluate (Internal.weightedSum (Internal.numbers weights) (Internal.numbers values))) bound

prim_count wanted values relation bound =
  relation (Internal.evaluate (Internal.Occurrences (Internal.Number wanted) (Internal.numbers values))) bound

prim_solve_reify constraint = Internal.impose (translate constraint)
  where
    translate part = case part of
      FDEqual left right          -> Internal.compareValues Internal.Equ left right
      FDNotEqual left right       -> Internal.compareValues Internal.Neq left right
      FDGreater left right        -> Internal.compareValues Internal.Gt left right
      FDGreaterOrEqual left right -> Internal.compareValues Internal.Geq left right
      FDLess left right           -> Internal.compareValues Internal.Lt left right
      FDLessOrEqual left right    -> Internal.compareValues Internal.Leq left right
      FDNeg inner                 -> Internal.Not (translate inner)
      FDAnd left right            -> Internal.And (translate left) (translate right)
      FDOr left right             -> Internal.Or (translate left) (translate right)
      FDImply left right          -> Internal.Or (Internal.Not (translate left)) (translate right)
      FDEquiv left right          -> Internal.Equivalent (translate left) (translate right)

prim_indomain value = Internal.labelValues [] [value]

prim_labeling options values = Internal.labelValues (Prelude.map translate options) values
  where
    translate option = case option of
      LeftMost             -> Internal.LeftMost
      FirstFail            -> Internal.FirstFail
      FirstFailConstrained -> Internal.FirstFailConstrained
      Min                  -> Internal.Min
      Max                  -> Internal.Max
      Step                 -> Internal.Step
      Enum                 -> Internal.Enum
      Bisect               -> Internal.Bisect
      Up                   -> Internal.Up
      Down                 -> Internal.Down
      All                  -> Internal.All
      Minimize cost        -> Internal.Minimize cost
      Maximize gain        -> Internal.Maximize gain
      Assumptions tally    -> Internal.Assumptions tally
      RandomVariable seed  -> Internal.RandomVariable seed
      RandomValue seed     -> Internal.RandomValue seed
