-- A leak: `remember` keeps each request for ever.

import Data.IORef

remember :: IORef [String] -> String -> IO ()
remember history request = do
  earlier <- readIORef history
  writeIORef history (request : earlier)

serve :: IORef [String] -> Int -> IO ()
serve history number = do
  remember history "ping"
  serve history $! number + 1

main :: IO ()
main = newIORef [] >>= \history -> serve history 0
