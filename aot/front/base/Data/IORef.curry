--- Mutable references. Their contents stay unevaluated, and backtracking undoes a write.

module Data.IORef (IORef, newIORef, readIORef, writeIORef, modifyIORef) where

--- A place that holds one value, which actions can read and replace.
external data IORef a

instance Data a => Data (IORef a) where
  left === right = left `seq` right `seq` error "references cannot be compared"
  aValue = error "a reference cannot be guessed"

prim_newRef :: a -> IORef a
prim_newRef external

prim_readRef :: IORef a -> Done a
prim_readRef external

prim_writeRef :: IORef a -> a -> ()
prim_writeRef external

--- A new reference with this content.
newIORef :: a -> IO (IORef a)
newIORef x = IO (\_ -> finish (prim_newRef x))

--- The present content.
readIORef :: IORef a -> IO a
readIORef reference = IO (\_ -> prim_readRef reference)

--- Replaces the content, and does not evaluate the new one. Backtracking undoes this.
writeIORef :: IORef a -> a -> IO ()
writeIORef reference x = IO (\_ -> finish (prim_writeRef reference x))

--- Applies a function to the content, lazily.
modifyIORef :: IORef a -> (a -> a) -> IO ()
modifyIORef reference f = readIORef reference >>= \x -> writeIORef reference (f x)
