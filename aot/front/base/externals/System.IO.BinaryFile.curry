-- The external operations of the package `bindata`.

-- The module need not have the constructors of `IOMode` in scope.
prim_openBinaryFile path mode = do
  handle <- Prelude.withString (\name -> Prelude.prim_openFile name number) path
  Prelude.asBinary (Prelude.Handle handle)
 where
  number = case Prelude.prim_shapeName mode of
    "ReadMode"  -> 0
    "WriteMode" -> 1
    _           -> 2

prim_hGetByte (Prelude.Handle handle) = Prelude.IO (\_ -> Prelude.finish
    (if Prelude.prim_isAtEnd handle then -1 else Prelude.ord (Prelude.prim_getChar handle)))

prim_hPutByte (Prelude.Handle handle) byte =
  Prelude.IO (\_ -> Prelude.finish (Prelude.prim_putChar handle (Prelude.chr (Prelude.mod byte 256))))
