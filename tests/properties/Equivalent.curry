import Control.Search.SearchTree
import Control.Search.SearchTree.Generators
import Test.Prop

-- A specification is compared on parts of the result.
from, from'spec :: Int -> [Int]
from n = n : from (n + 1)
from'spec n = iterate (+ 1) n

-- It needs no instances.
data Side = Heads | Tails

turn, turn'spec :: Side -> Side
turn Heads = Tails
turn Tails = Heads
turn'spec Tails = Heads
turn'spec Heads = Tails

-- These differ only where a precondition is false.
down, inward :: Int -> Int
down n = n `div` 2
inward n = n `quot` 2

down'pre :: Int -> Bool
down'pre n = n >= 0

guardedOnTheLeft, guardedOnTheRight :: Prop
guardedOnTheLeft  = down <=> inward
guardedOnTheRight = inward <=> down

-- Neither the order of values nor their number matters, and there may be no end of them.
ascending, swapped :: Int
ascending = anyOf [0 ..]
swapped   = anyOf (concat [[n + 1, n, n] | n <- [0, 2 ..]])

endlessChoice :: Prop
endlessChoice = ascending <=> swapped

unbound, chosen :: (Bool, Int)
unbound = (unknown, unknown ? 7)
chosen  = (True ? False, unknown)

variables :: Prop
variables = unbound <=> chosen

-- Each element takes much longer than the one before.
slow, fast :: [Int]
slow = map fibonacci [0 ..]
  where fibonacci n = if n < 2 then n else fibonacci (n - 1) + fibonacci (n - 2 :: Int)
fast = 0 : 1 : zipWith (+) fast (tail fast)

costly :: Prop
costly = slow <=> fast

data Tree = Tree Float Tree Tree

grow, grow'spec :: Bool -> Tree
grow b = Tree (0 / 0) (grow b) (if b then failed else grow b)
grow'spec b = let tree = Tree (0 / 0) tree (if b then failed else tree) in tree

newtype Wrapped = Wrapped Bool

rewrap, rewrap'spec :: Wrapped -> Wrapped
rewrap (Wrapped b) = Wrapped b
rewrap'spec wrapped = wrapped

apply :: (a -> b) -> [a] -> [b]
apply = map

apply'spec :: (Bool -> Int) -> [Bool] -> [Int]
apply'spec f = foldr ((:) . f) []

-- A contract is about the inputs of the generator.
data Even = Even Int

genEven :: SearchTree Even
genEven = genCons1 (Even . (* 2)) genInt

areEven, areEven'spec :: [Even] -> [Bool]
areEven evens = [even n | Even n <- evens]
areEven'spec evens = [True | Even _ <- evens]

-- A result with a function in it is compared by its instance.
data Set = Set (Bool -> Bool)

instance Eq Set where
  Set f == Set g = f True == g True && f False == g False

only, only'spec :: Bool -> Set
only b = Set (== b)
only'spec b = Set (/= not b)

(+++), op_x2B2B2B'spec :: [Bool] -> [Bool] -> [Bool]
xs +++ ys = foldr (:) ys xs
op_x2B2B2B'spec = (++)
