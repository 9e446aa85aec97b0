-- Messages on standard error, and assertions.

module Debug.Trace (trace, traceId, traceIO, traceShow, traceShowId, assert, assertIO) where

trace :: String -> a -> a
trace text x = writeLine 2 text `seq` x

traceId :: String -> String
traceId text = trace text text

traceIO :: String -> IO ()
traceIO text = IO (\_ -> writeLine 2 text)

traceShow :: Show a => a -> b -> b
traceShow shown x = trace (show shown) x

traceShowId :: Show a => a -> a
traceShowId x = trace (show x) x

assert :: Bool -> String -> a -> a
assert condition text x = if condition then x else error text

assertIO :: Bool -> String -> IO ()
assertIO condition text = if condition then return () else error text
