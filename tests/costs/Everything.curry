-- Choice, narrowing, threads, inner searches, errors, constants, closures and bulk operations, with several collections.

import Control.Search.AllValues
import Control.Search.SetFunctions
import Data.IORef
import Data.List (nub, sort)
import qualified Data.Text as Text

insert :: a -> [a] -> [a]
insert x ys       = x : ys
insert x (y : ys) = y : insert x ys

permutation :: [a] -> [a]
permutation = foldr insert []

squares :: [Int]
squares = map (\n -> n * n) [1 .. 60]

splits :: [Int] -> Int
splits whole | front ++ back =:= whole & size =:= length back = size + length front where front, back, size free

search :: Int
search = splits (permutation [1 .. 3]) + length (nub squares) + (if isEmpty (set1 splits [4]) then 0 else 1)

main :: IO ()
main = do
  counter <- newIORef 0
  mapM_ (\n -> modifyIORef counter (+ n)) squares
  readIORef counter >>= print
  catch (print (head (drop 60 squares))) (\_ -> putStrLn "caught")
  getAllValues search >>= print . length
  print (length (sort (sortValues (set1 permutation [1 .. 4]))))
  print (length (show (7 ^ 2000)), Text.length (Text.replicate 30000 (Text.pack "ab")))
