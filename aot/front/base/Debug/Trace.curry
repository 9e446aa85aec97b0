--- Messages on standard error, and assertions.

module Debug.Trace (trace, traceId, traceIO, traceShow, traceShowId, assert, assertIO) where

--- Writes a line to standard error when the second argument is needed, and gives that.
trace :: String -> a -> a
trace text x = writeLine 2 text `seq` x

--- Writes a string to standard error when it is needed, and gives it.
traceId :: String -> String
traceId text = trace text text

--- Writes a line to standard error.
traceIO :: String -> IO ()
traceIO text = IO (\_ -> writeLine 2 text)

--- `trace` of a value as `show` gives it.
traceShow :: Show a => a -> b -> b
traceShow shown x = trace (show shown) x

--- Writes a value to standard error when it is needed, and gives it.
traceShowId :: Show a => a -> a
traceShowId x = trace (show x) x

--- Gives the last argument if the condition holds, and else raises an error with the text.
assert :: Bool -> String -> a -> a
assert condition text x = if condition then x else error text

--- Raises an error with the text unless the condition holds.
assertIO :: Bool -> String -> IO ()
assertIO condition text = if condition then return () else error text
