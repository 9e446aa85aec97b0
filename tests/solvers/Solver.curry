-- Actions that read a problem and search. The first argument names one. The input is the size of a board.
import Control.Search.AllValues
import Control.Search.SearchTree
import Control.Search.SetFunctions
import Control.Search.Unsafe (allValues, oneValue)
import Data.IORef
import Data.List (last, sum)
import Debug.Profile
import System.Environment
import System.IO
import System.IO.Unsafe

queens :: Int -> [Int]
queens n = place n []
  where
    place :: Int -> [Int] -> [Int]
    place left board
      | left == 0 = board
      | otherwise = let queen = anyOf [1 .. n] in safe queen 1 board &> place (left - 1) (queen : board)
    safe :: Int -> Int -> [Int] -> Bool
    safe _     _        [] = True
    safe queen distance (other : rest) =
      queen /= other && abs (queen - other) /= distance && safe queen (distance + 1) rest

-- A default rule, which is never sharded.
parse :: String -> Int
parse (digits ++ "\n") = read digits
parse'default text = read text

-- Does something in a few branches, far to the right.
meeting :: ([Int] -> a) -> ([Int] -> a) -> Int -> a
meeting rare usual n = if last board == n - 3 && head board == 2 then rare board else usual board
  where board = queens n

-- An answer with numbers of each kind, a shared part and variables.
data Record = Record Float Int [Int] [Int] (Bool, Bool, Bool)

record :: [Int] -> Record
record board = let x, y free in Record (fromInt (head board) / 4) (2 ^ 70 + head board) board board (x, y, x)

describe :: Record -> String
describe (Record part large one other (x, y, z)) = x =:= True &> y =:= False &> show (part, large, one == other, z)

spin :: Int -> a
spin n = n `seq` spin (n + 1)

solve :: String -> Int -> IO ()
solve action n = case action of
  "set"      -> printValues (set1 queens n)
  "all"      -> getAllValues (queens n) >>= mapM_ print
  "one"      -> print (oneValue (meeting id (const failed) n))
  "tree"     -> mapM_ print (allValuesBFS (someSearchTree (queens n)))
  "several"  -> mapM_ (printValues . set1 queens) [n - 1, n]
  "records"  -> mapM_ (putStrLn . describe) (allValues (record (queens n)))
  "nested"   -> printValues (set1 (\size -> let board = queens size in isEmpty (set1 repeated board) &> board) n)
  "lazy"     -> print (take 30 (allValues (queens n ? spin 0)))
  "zipped"   -> mapM_ print (zip (allValues (queens n)) (allValues (reverse (queens n))))
  "caught"   -> printValues (set1 (meeting (\_ -> error "met") id) n) `catch` print
  "raised"   -> printValues (set1 (meeting (\_ -> error "met") id) n)
  "traced"   -> printValues (set1 (meeting (trace "met\n") id) n)
  "printing" -> printValues (set1 (meeting (\board -> unsafePerformIO (print 0 >> return board)) id) n)
  "argument" -> printValues (set2 (\late -> meeting (late :) id) (sum [1 .. n]) n)
  "failing"  -> printValues (set2 (\late -> meeting (late :) id) failed n) `catch` print
  "closures" -> mapM_ (\f -> print (f 1)) (allValues (let board = queens n in board `seq` \x -> x + sum (take 2 board)))
  "stored"   -> newIORef n >>= \size -> printValues (set1 (\ref -> queens (unsafePerformIO (readIORef ref))) size)
  "checked"  -> mapM_ (\board -> print (isEmpty (set1 repeated board))) (allValues (queens n))
  "endless"  -> print (length (allValues (queens (3 * n))))
  "own-set"  -> print (minValue (set1 queens n)) >> printCollections
  "own-all"  -> print (last (allValues (queens n))) >> printCollections
  _          -> print n

-- A measure of the work of the action's own machine.
printCollections :: IO ()
printCollections = getProcessInfos >>= maybe (return ()) (hPrint stderr) . lookup GarbageCollections

repeated :: [Int] -> Int
repeated (_ ++ [x] ++ _ ++ [y] ++ _) | x == y = x

main :: IO ()
main = do
  action : files <- getArgs
  putStrLn "reading"
  text <- case files of
    []       -> getContents
    file : _ -> readFile file
  solve action (parse (dropWhile (== ' ') text))
  putStrLn "done"
