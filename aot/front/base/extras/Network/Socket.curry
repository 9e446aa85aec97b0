--- TCP servers and clients, with the interface of the package `socket`.
---
--- A connection is a handle that reads and writes. What is written is sent by `hFlush`, by `hClose`, and before the
--- handle waits for input.

module Network.Socket
  ( Socket, listenOn, listenOnFresh, listenAt, accept, waitForSocketAccept, close, connectToSocket
  ) where

--- A port that waits for clients.
newtype Socket = Socket Int

--- Listens on a port, at all addresses of this computer.
listenOn :: Int -> IO Socket
listenOn port = fmap snd (listenAt "" port)

--- Listens on any port that is free, at all addresses of this computer, and gives its number too.
listenOnFresh :: IO (Int, Socket)
listenOnFresh = listenAt "" 0

--- Listens at one address, such as `"127.0.0.1"`, and gives the port too. Port 0 stands for any that is free.
listenAt :: String -> Int -> IO (Int, Socket)
listenAt host port = fmap (\(chosen, socket) -> (chosen, Socket socket)) (listenForClients host port)

--- Waits for a client, and gives its address and the connection.
accept :: Socket -> IO (String, Handle)
accept (Socket socket) = nextClient socket

--- Like `accept`, but it gives `Nothing` after so many milliseconds, unless they are negative.
waitForSocketAccept :: Socket -> Int -> IO (Maybe (String, Handle))
waitForSocketAccept (Socket socket) milliseconds = clientWithin socket milliseconds

--- Stops listening. The connections stay open.
close :: Socket -> IO ()
close (Socket socket) = stopListening socket

--- A connection to a port of a host, given by its name or its address.
connectToSocket :: String -> Int -> IO Handle
connectToSocket host port = connectTo host port
