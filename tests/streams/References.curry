-- Loops that keep little in a reference, under `catch`.

import Data.IORef

counted, nested, retried, walked, walkedInside :: Int -> IO ()
counted n = do
  latest <- newIORef 0
  mapM_ (\i -> catch (writeIORef latest $! i) print) [1 .. n]
  readIORef latest >>= print

nested n = catch (counted n) print

retried n = do
  total <- newIORef 0
  let step = readIORef total >>= \sum -> writeIORef total $! sum + 1
  mapM_ (\_ -> catch (catch (step >> step >> error "again") (\_ -> step)) print) [1 .. n]
  readIORef total >>= print

-- The first content is the head of a stream.
walked n = do
  rest <- newIORef [0 ..]
  mapM_ (\_ -> catch (readIORef rest >>= \(x : later) -> x `seq` writeIORef rest later) print) [1 .. n]
  readIORef rest >>= print . head

walkedInside n = catch (walked n) print
