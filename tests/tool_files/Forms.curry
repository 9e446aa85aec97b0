module Forms (Tree (..), Point (..), Hidden, Pair, Sized (..), (+++), larger, paired, fromJust) where

import Data.Maybe
import qualified Data.List as L

infixl 5 +++, `larger`

default (Int)

data Tree a = Leaf | a :+: Int deriving (Eq, Show)
data Point = Point { across :: Int, label :: String }
newtype Hidden f = Hidden (f Int)
type Pair b = (b, String)

class Eq a => Sized a where
  describe, measure :: Show b => b -> a -> String
  describe _ _ = "x"

instance Sized a => Sized [a] where
  measure b _ = show b

paired :: Show b => a -> b -> Pair a
paired a b = (a, show b)

larger u v | u > v     = same u
           | otherwise = w + z
  where same q = q
        (w, _) = (v, ())
        z      = -1

a +++ b = [c | c <- a, let d = b, d] ++ (`L.union` []) [e, _] where e free

text :: Maybe Int -> String
text (Just (-1)) = ""
text Nothing     = if True then ['a'] else let twice :: Int -> Int
                                               twice j = j + j * 2 in show (twice 2 :: Int)

moved = (Point { across = 1 }) { label = "\1234\&5" }

final, final'default :: [Int] -> Maybe Int
final (_ ++ [x]) = Just x
final'default _ = Nothing

echo whole@(Point { label = ~(first : _) }) = do
  whole <- return (across whole)
  let step = 1.5 :: Float
  fcase [1, 3 .. whole] of
    [] -> print (first, step)
    _  -> mapM_ (\n -> print n) [whole ..]
