{-# LANGUAGE CPP #-}
module Tidy
  ( Shape (..), area
  , main ) where
import Data.List (sort)
#ifdef __KICS2__
import   Other


other   =  1
#endif

data Shape = Square Int
           | Rectangle { width  :: Int
                       , height :: Int }
  deriving (Eq, Show)
data Colour =
    Red       -- warm
  | Turquoise -- cold,
              -- and rare

class Sized a where
  size    :: a -> Int
  isEmpty :: a -> Bool

area :: Shape
     -> Int
area (Square side) = side * side
area Rectangle { width = w, height = h } | w < 0     = -1
                                         | otherwise = w * h

marks = ((+ 1), (`div` 2), (-1), 1 - 2, (,), (), [], [1, 3 .. 9], \x -> x, \ ~(a, b) -> a, not.null, M.f)
pairs whole@(x : _) = [(x, y) | y <- whole, y > x]
table  = [ 1, {- two -} 2,
           3
         ]
braces = do { print 1; print 2 }
gap    = "one \
      \two" ++ "three"

sign n = if n < 0 then -1
         else if n > 0 then 1
         else 0

steps = getLine >>= \line ->
        putStrLn line

partly = do
     print   1
#ifdef __KICS2__
     print   2
#endif

main = do
  -- before a statement
  let small  = 1
      larger = small + 1
-- print   small
  if small < larger
    then putStrLn $ "small" ++
                    " is less"
    else mapM_ print
               [small, larger]
  {- a note -}
  ; case sort [small] of
      []        -> done
      least : _ -> print least
 where
           {- several
              lines -}
  done = return ()
