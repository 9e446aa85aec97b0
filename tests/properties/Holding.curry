import Control.Search.SearchTree
import Control.Search.SearchTree.Generators
import Test.Prop

coin :: Int
coin = 0 ? 1

equalSets      = (coin ? 1) <~> (1 ? 0)
equalMultisets = (coin + coin) <~~> (0 ? 1 ? 1 ? 2)
reduces        = coin ~> 1
isReached      = 1 <~ coin
counted        = (coin + coin) # 3
fewer          = coin #< 3
more           = anyOf [1 ..] #> 1000
only           = 3 `is` odd
each           = coin `isAlways` (< 2)
fair           = eventually (anyOf [1 ..] * anyOf [1 ..] == 91)
none           = failing (head ([] :: [Int]))
solved         = solutionOf (\xs -> xs ++ [2] =:= [1, 2]) -=- [1]
listed         = forAll [1 .. 5] (\n -> for coin (\c -> always (n + c < 7)))
acts           = return 1 `returns` 1
raises         = toError (error "boom")
raisesInIO     = toIOError (readFile "absent")

data Tree a = Leaf | Node (Tree a) a (Tree a)
  deriving (Eq, Show)

mirror Leaf                = Leaf
mirror (Node left x right) = Node (mirror right) x (mirror left)

polymorphic tree = mirror (mirror tree) -=- tree

fusion :: (Int -> Bool) -> (Char -> Int) -> String -> Prop
fusion f g xs = map f (map g xs) -=- map (f . g) xs

finite :: Bool -> Maybe Ordering -> Prop
finite b _ = collect b (always True)

conditional :: Int -> Prop
conditional n = n > 0 ==> always (n * n >= n)

newtype Even = Even Int

genEven :: SearchTree Even
genEven = genCons1 (Even . (* 2)) genInt

generated :: [Even] -> Prop
generated evens = always (and [even n | Even n <- evens])

half :: Int -> Int
half n = n `div` 2
half'pre n = even n
half'spec n = head [k | k <- [-abs n ..], 2 * k == n]
half'post n k = k + k == n

twice, double :: [Bool] -> [Bool]
twice xs = xs ++ xs
double xs = foldr (:) xs xs

equivalent = twice <=> double
