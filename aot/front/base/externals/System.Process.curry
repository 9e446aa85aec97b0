-- The external operations of the package `process`.

getPID = Prelude.IO (\_ -> Prelude.finish Prelude.prim_processId)

prim_system command = Prelude.withString Prelude.prim_runCommand command

prim_exitWith code = Prelude.IO (\_ -> Prelude.prim_exitProcess code)

prim_sleep seconds = Prelude.IO (\_ -> Prelude.finish (Prelude.prim_sleepSeconds seconds))
