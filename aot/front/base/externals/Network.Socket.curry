-- The external operations of the package `socket`. A socket is its number.

prim_listenOn port = Prelude.fmap (Prelude.coerceTerm Prelude.. Prelude.snd) (Prelude.listenForClients "" port)

listenOnFresh = Prelude.fmap Prelude.coerceTerm (Prelude.listenForClients "" 0)

prim_socketAccept socket = Prelude.nextClient (Prelude.coerceTerm socket)

prim_waitForSocketAccept socket milliseconds = Prelude.clientWithin (Prelude.coerceTerm socket) milliseconds

prim_sClose socket = Prelude.stopListening (Prelude.coerceTerm socket)

prim_connectToSocket host port = Prelude.connectTo host port
