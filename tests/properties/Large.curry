import Control.Search.SearchTree
import Control.Search.SearchTree.Generators
import Data.List (permutations, sort)
import Test.Prop

short :: [Int] -> Prop
short xs = always (length xs < 20)

small :: Int -> Prop
small n = always (n <= 1000)

ascii :: Char -> Prop
ascii c = always (ord c < 128)

noComma :: String -> Prop
noComma text = filter (/= ',') text -=- text

data Tree a = Leaf | Node (Tree a) a (Tree a)
  deriving Show

height Leaf                = 0
height (Node left _ right) = 1 + max (height left) (height right)

low :: Tree Bool -> Prop
low tree = always (height tree < 7)

data Rose = Rose Int [Rose]
  deriving Show

largest (Rose n children) = foldr (max . largest) n children

modest rose = always (largest rose < 500)

second :: Bool -> Maybe (Float, String) -> Prop
second _ pair = always (maybe True (\(x, text) -> x < 300 || length text < 3) pair)

conditional :: Int -> Prop
conditional n = n > 0 ==> always (100 `div` max 0 (2000 - n) >= 0)

ordered :: [Int] -> [Int]
ordered xs = sort (take 25 xs) ++ drop 25 xs
ordered'spec xs = sort xs

newtype Even = Even Int
  deriving Show

genEven :: SearchTree Even
genEven = genCons1 (Even . (* 2)) genNat

staysEven :: [Even] -> Prop
staysEven evens = always (and [even n && n > 0 | Even n <- evens])

smallEven (Even n) = always (n < 2000)

exponential :: [Bool] -> Prop
exponential xs = always (length (permutations xs) > 0)

data Term = If Term Term Term | Call String [Term] | Number Int

size (If test yes no)   = 1 + size test + size yes + size no
size (Call _ arguments) = foldr ((+) . size) 1 arguments
size (Number _)         = 1

sized term = always (size term > (0 :: Int))
