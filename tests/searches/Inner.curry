-- Inner searches at their edges: constants, errors, variables, closures, and many or deep ones.
import Control.Search.SearchTree
import Control.Search.SetFunctions
import Control.Search.Unsafe
import Data.IORef
import System.IO.Unsafe

none :: Int
none = head []

table :: [Int]
table = [1, none, 3]

upTo :: Int -> Int
upTo n = anyOf [1 .. n]

-- The failure of a constant belongs to whoever uses it, and its other parts stay usable.
constants :: (Bool, [Int], [Int], Int)
constants = (isEmpty (set1 (\n -> n + none) 1), sortValues (set1 (\n -> table !! (upTo n - 1)) 3), allValues (anyOf table), table !! 2)

nested :: Int -> Int
nested n = if n == 0 then 0 else 1 + selectValue (set1 nested $! n - 1)

many :: Int -> Int
many n = length (filter (\k -> notEmpty (set1 (\m -> even (upTo 3 + m) &> m) k)) [1 .. n])

-- All of these searches are suspended at once, and then each goes on.
suspended :: Int -> Int
suspended n = if all notEmpty sets then foldr (+) 0 (map maxValue sets) else 0
  where sets = map (\k -> set1 (\m -> m + upTo 3) k) [1 .. n]

raising :: Int -> Int
raising n = n ? error ("stopped at " ++ show n)

caught :: IO ()
caught = (values2list (set1 raising 7) >>= \xs -> print (length xs)) `catch` print

closures :: [Int]
closures = map ($ 10) (allValues (let k = (1 ? 2) + 0 in k `seq` \n -> n + k * length [1 .. k]))

ownVariables :: [(Bool, Bool, Bool)]
ownVariables = allValues (let x, y free in (x, y, x))

outsideVariable :: (Bool, [[Bool]])
outsideVariable | lists =:= sortValues (set1 (\b -> let c free in b =:= c &> [c, b]) x) & x =:= (True ? False) = (x, lists)
  where x, lists free

awaitsUnification :: [Int]
awaitsUnification | found =:= sortValues (set1 (\m -> m =:= Just (upTo 3) &> 0) x) & x =:= Just (2 ? 5) = found
  where x, found free

overSet :: [[Int]]
overSet = allValues (sortValues (set1 upTo (1 ? 2)))

longArgument :: Int -> Int
longArgument n = head (allValues (foldl (+) 0 xs)) where xs = spine (map (* 2) [1 .. n])

spine :: [a] -> [a]
spine xs = length xs `seq` xs

references :: IO [Int]
references = do
  ref <- newIORef 4
  return (allValues (unsafePerformIO (readIORef ref) + upTo 2))

treeUnderChoice :: (Int, [Int])
treeUnderChoice = let n = 1 ? 2; tree = someSearchTree (n `seq` upTo (n + 1)) in n `seq` (0 ? 9, allValuesBFS tree)
