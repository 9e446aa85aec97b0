-- `remember` keeps what it makes, and `churn` makes far more and keeps none.

import Data.IORef

data Entry = Entry Int Int [Entry]

remember :: IORef [Entry] -> Int -> IO ()
remember log n = do
  old <- readIORef log
  let next = n + 1
  next `seq` old `seq` writeIORef log (Entry n next old : old)

churn :: Int -> Int
churn n = length (show [n, n + 1])

work :: IORef [Entry] -> Int -> Int -> IO ()
work log n end
  | n == end  = readIORef log >>= \entries -> print [a + b + length rest | Entry a b rest <- take 1 entries]
  | otherwise = churn n `seq` remember log n >> work log (n + 1) end

main :: IO ()
main = newIORef [] >>= \log -> work log 0 20000

endless :: IO ()
endless = newIORef [] >>= \log -> work log 0 (-1)

waiting :: IO ()
waiting = main >> writeFile "ready" "" >> getLine >>= putStrLn
