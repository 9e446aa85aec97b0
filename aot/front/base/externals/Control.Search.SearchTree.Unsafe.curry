-- The external operations of the package `searchtree-unsafe`.

allNormalForms x = Prelude.searchAll Prelude.copyingSearch (\_ -> x)

prim_lookupVarId x = if Prelude.prim_isUnbound x then Prelude.Just (Prelude.prim_variableNumber x) else Prelude.Nothing
