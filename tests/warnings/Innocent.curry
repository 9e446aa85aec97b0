{-# OPTIONS_FRONTEND -Wno-name-shadowing #-}

data Shape = Circle { radius :: Int } | Box { side :: Int } | Dot
  deriving (Eq, Ord, Show, Read)

grow :: Shape -> Shape
grow shape = shape { radius = 1 }

same :: Data a => a -> a -> Bool
same x x = True

member :: Data a => a -> [a] -> Bool
member x (_ ++ [x] ++ _) = True
member _ []              = False

sign :: Int -> Int
sign n = case n of
  m | m > 0 -> 1
  0         -> 0
  _         -> -1

greeting :: String -> Int
greeting text = case text of
  "hi"    -> 1
  'h' : _ -> 2
  _       -> 3

firsts :: [Maybe a] -> IO [a]
firsts same = do
  _ : rest <- return same
  let [x] = take 1 rest
  return [y | Just y <- [x]]
