import Test.Prop

data Shape = Dot | Box { width :: Int, inner :: Shape }
  deriving Show

depth Dot           = 0
depth (Box _ shape) = 1 + depth shape

shallow shape = always (depth shape < 2)

palindrome :: [Int] -> Prop
palindrome xs = reverse xs -=- xs

twoValues = (0 ? 0) -=- 0

constantFunction :: (Bool -> Bool) -> Prop
constantFunction f = f True -=- f False

raising :: Int -> Prop
raising n = always (10 `div` (n + 1) < 11)

partial :: [Bool] -> Prop
partial (x : _) = x -=- x

looping = always (until (< 0) (+ 1) 0 > 0)

hopeless :: Int -> Prop
hopeless n = n /= n ==> always True

action = return "a" `returns` "b"

untestable :: IO () -> Prop
untestable _ = always True

reverseTwice :: [a] -> [a]
reverseTwice = reverse . reverse

stricter = reverseTwice <=> (id :: [Bool] -> [Bool])

stillRuns = always True
