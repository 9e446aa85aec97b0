import Data.IORef

spread :: [a -> a -> a -> a -> a] -> [a -> a -> a -> a] -> a -> a -> [a]
spread fours threes x y = map (\f -> f x y x y) fours ++ map (\f -> f y x y) threes

main :: IO ()
main = do
  counter <- newIORef (0 :: Int)
  mapM_ (\n -> modifyIORef counter (+ n)) [1 .. 4]
  readIORef counter >>= print
  catch (ioError (userError "caught")) print
  print (spread [\a b c d -> a ++ b ++ c ++ d, \_ b _ -> (b ++)] [\a b c -> c ++ b ++ a] "x" "y")
