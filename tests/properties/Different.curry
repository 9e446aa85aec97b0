import Test.Prop

powers, regions, lateChange :: [Int]
powers     = iterate (* 2) 1
regions    = [1, 2, 4, 8] ++ iterate (+ 7) 15
lateChange = take 20 powers ++ repeat 0

fifthElement, laterElement :: Prop
fifthElement = powers <=> regions
laterElement = powers <=> lateChange

both, both'spec :: Bool -> Bool -> Bool
both x y = y && x
both'spec x y = x && y

-- The difference lies behind an undefined field.
behind, behind'spec :: (Bool, [Char])
behind      = (failed, "abc")
behind'spec = (failed, "abd")

-- The second field can be 1 only while the first is not evaluated.
entangled, entangled'spec :: (Bool, Int)
entangled      = let coin = 0 ? 1 in (coin =:= 0, coin)
entangled'spec = (True, 0)

shared, shared'spec :: (Int, Int)
shared      = let x = unknown in (x, x)
shared'spec = (unknown, unknown)

-- Both have the same total values, but one gives out an element before it has looked at the last.
allEqual, allEqual'spec :: [Int] -> [Int]
allEqual xs | and (zipWith (==) xs (drop 1 xs)) = xs
allEqual'spec xs = case xs of
  x : rest@(y : _) -> (x == y) &> (x : allEqual'spec rest)
  _                -> xs

-- A choice that only the left one has, for some inputs.
pick, pick'spec :: [Int] -> Int
pick xs = anyOf xs
pick'spec xs = anyOf (take 3 xs)

raises, raises'spec :: Bool -> [Int]
raises _ = [1, error "boom"]
raises'spec _ = [1, 2]

adder, adder'spec :: Bool -> Maybe (Int -> Int)
adder _ = Just id
adder'spec _ = Just negate

misspelt'spec :: Int
misspelt'spec = 1
