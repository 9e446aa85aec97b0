-- The external operations of `CLPR` and `CLP.R` in the package `clp-pakcs`. They pass the right operand first.

prim_CLPR_plus right left = Internal.plus left right

prim_CLPR_minus right left = Internal.minus left right

prim_CLPR_times right left = Internal.times left right

prim_CLPR_div right left = Internal.over left right

prim_CLPR_le right left = Internal.below left right

prim_CLPR_leq right left = Internal.atMost left right

prim_CLPR_ge right left = Internal.below right left

prim_CLPR_geq right left = Internal.atMost right left

prim_CLPR_i2f number = Prelude.fromInt number

prim_minimumFor constraint cost = Internal.leastFor constraint cost

prim_maximumFor constraint gain = Internal.greatestFor constraint gain

minimumFor constraint cost = Internal.leastFor constraint cost

maximumFor constraint gain = Internal.greatestFor constraint gain
