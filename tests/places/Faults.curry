import Control.Search.SetFunctions
import qualified Data.ByteString as B
import Data.List
import Data.Maybe
import qualified Data.Text.Encoding as T
import qualified Data.Vector as V
import qualified Data.Vector.Unboxed.Mutable as M
import System.IO

average xs = sum xs `div` length xs
summarize groups = map average groups
report groups = unlines (map show (summarize groups))
lazily = do
  print (average [1 :: Int])
  putStr (report [[1, 2], []])

age name people = fromJust (lookup name people)
secondUse = print (fromJust (Just 'a')) >> print (age "x" [("y", True)])

firstColumn = map head
firstWord   = head . words
asValue     = do
  print (firstColumn ["a"])
  mapM_ (putStrLn . firstWord) ["a", ""]

load path = do
  putStrLn "loading"
  readFile path
missingFile = do
  readFile "Faults.curry" >>= print . null
  load "missing.txt" >>= putStr

check :: Int -> Int
check n | n < 0     = error "negative"
        | otherwise = n
step n = check (n - 5)
loop :: Int -> Int -> Int
loop 0 total         = total
loop n total | n > 0 = loop (n - 1) $! total + step n
tailCalls = print (check 3) >> print (loop 10 0)
inSet     = print (sortValues (set1 step 1))

save xs = withFile "out.txt" WriteMode $ \handle ->
  hPutStrLn handle (show (last xs))
raisedAgain = save "a" >> save ""

pastOverlap = do
  print (loop 0 0)
  print (head (tail "a"))

at v i = v V.! i
outOfRange = let v = V.fromList "abc" in print (v V.! 0) >> print (at v 7)
table size = M.replicate size True
negativeSize = table 1 >> table (-1) >> return ()
decode bytes = T.decodeUtf8 (B.pack bytes)
notUtf8 = print (decode [65]) >> print (decode [255])

deep :: Int -> [Int]
deep n = foldr (\x rest -> rest `seq` x : rest) [] [1 .. n]
fullStack = print (length (deep 100000000))
spin :: Int -> Int
spin n = if n < 0 then n else spin (n + 1)
endless = print (spin 1)

coin = 0 ? 1 :: Int
play n = print (n + coin)
choiceInAction = do
  print (loop 0 0)
  play 1
  print (loop 0 0)

total xs = foldr (+) 0 xs :: Int
suspension | total [1, x] =:= 3 = x where x free

data Shape = Circle { radius :: Int } | Square { side :: Int }
area shape = radius shape * 3
wrongField = print (map area [Circle 1, Square 2])

euclid :: Int -> Int -> Int
euclid a 0 = a
euclid a b = euclid b (a `mod` b)
afterAnswer = print (euclid 12 18)
