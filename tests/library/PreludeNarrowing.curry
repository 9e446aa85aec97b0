-- Operands with choices in the spine and in the elements, so that the order of evaluation shows in the answers.
low, high :: Int
low  = 1 ? 3
high = 2 ? 4

some2, other2 :: [Int]
some2  = low : ([] ? [high])
other2 = high : ([low] ? [])

bit :: Bool
bit = False ? True

data Shape = Dot | Line Bool | Box Bool Bool | Ring | Group [Shape]
  deriving (Eq, Ord)
