-- The external operations of the package `io-extra`.

prim_execCmd command = do
  [input, output, errors] <- Prelude.withString Prelude.prim_startCommand command
  Prelude.return (Prelude.Handle input, Prelude.Handle output, Prelude.Handle errors)

prim_connectToCmd command = Prelude.fmap Prelude.Handle (Prelude.withString Prelude.prim_connectCommand command)
