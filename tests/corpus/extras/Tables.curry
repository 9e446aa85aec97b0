import Data.List (nub, sort)
import qualified Data.HashTable as H
import qualified Data.Map as Map
import qualified Data.Set as Set
import qualified Data.Text as T

draws :: [Int]
draws = map (\n -> n `div` 256 `mod` 300) (take 2000 (iterate (\n -> (n * 1103515245 + 12345) `mod` 2147483648) 1))

-- The same changes to a map, a table and a list of pairs.
agree keyOf = do
  table <- H.new
  let change (entries, pairs) (step, n)
        | step `mod` 3 == 0 = H.delete table key >> return (Map.delete key entries, without)
        | otherwise = do
            H.insertWith table (+) key step
            return (Map.insertWith (+) key step entries, (key, maybe step (+ step) (lookup key pairs)) : without)
        where
          key = keyOf n
          without = filter ((/= key) . fst) pairs
      fold state [] = return state
      fold state (next : rest) = change state next >>= \later -> length (snd later) `seq` fold later rest
  (entries, pairs) <- fold (Map.empty, []) (zip [1 :: Int ..] draws)
  listed <- H.toList table
  size <- H.size table
  found <- mapM (H.lookup table . keyOf) [0 .. 300]
  print [ Map.toList entries == sort pairs, sort listed == sort pairs, size == Map.size entries
        , found == map (\n -> Map.lookup (keyOf n) entries) [0 .. 300] ]

main = do
  agree id
  agree (\n -> (show n, n * 2 ^ 70))
  agree (T.pack . show)
  let (low, high) = (Set.fromList (take 100 draws), Set.fromList (drop 1900 draws))
  print [ Set.toList (Set.union low high) == sort (nub (take 100 draws ++ drop 1900 draws))
        , Set.toList (Set.difference low high) == filter (\n -> not (Set.member n high)) (Set.toList low) ]

maps = (Map.toList (Map.unionWith (++) one other), Map.keys (Map.intersection one other), Map.lookupMin one, Map.sortWithMap "cab")
  where
    one = Map.fromList [(1 :: Int, "a"), (2, "b")]
    other = Map.fromList [(2, "c"), (3, "d")]

inOrder = H.fromList [('b', 1), ('a', 2), ('b', 3 :: Int)] >>= H.toList >>= print
