-- The external operations of the package `global`.

prim_globalT name initial = case Prelude.prim_readGlobal (Prelude.groundString name) of
  _ : _ -> GlobalT name
  []    -> case Prelude.prim_writeGlobal name (Prelude.firstGroundValue initial) of () -> GlobalT name

prim_readGlobalT (GlobalT name) = Prelude.fmap Prelude.head (Prelude.withString Prelude.prim_readGlobal name)

prim_writeGlobalT (GlobalT name) value =
  Prelude.withString (\key -> Prelude.prim_writeGlobal key (Prelude.groundNormalForm value)) name
