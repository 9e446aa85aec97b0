-- In each entry, one function asks the library for nearly all the work, and another is at hand to be blamed.

import Control.Search.SetFunctions
import Data.List (nub)

fresh :: [Int] -> [Int] -> [Int]
fresh _    [] = []
fresh seen (x : xs)
  | not (elem x seen) = x : fresh (x : seen) xs
  | otherwise         = fresh seen xs

stage :: Int -> [Int]
stage n = fresh [] [1 .. n]

twice :: [Int] -> (Int, Int)
twice xs = (length xs, head xs)

helpers :: (Int, Int)
helpers = twice (stage 300)

rare :: Int -> [Int]
rare n = filter (\x -> x `mod` 5000 == 0) [1 .. n]

lazily :: (Int, Int)
lazily = twice (rare 30000)

distinct :: [Int] -> [Int]
distinct xs = nub xs

tailCall :: (Int, Int)
tailCall = twice (distinct [1 .. 300])

report :: Int -> IO ()
report n = mapM_ print [1 .. n]

action :: IO ()
action = catch (report 1000 >> ioError (userError "late")) (\_ -> return ())

slow :: Int -> Int
slow n = length (nub [1 .. n])

afterChoice :: Int
afterChoice = let n = 100 ? 200 ? 300 in n `seq` slow n

inSearch :: [Int]
inSearch = sortValues (set1 slow 300)

afterWaiting :: Int
afterWaiting | (n > 0 && m =:= slow n) & n =:= 300 = m where n, m free

ping, pong :: Int -> Int
ping n = if n == 0 then 0 else 1 + pong (n - 1)
pong n = slow 30 + ping n

recursion :: Int
recursion = ping 50
