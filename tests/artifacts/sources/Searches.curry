import Control.Search.SearchTree
import Control.Search.SetFunctions
import Control.Search.Unsafe

upTo :: Int -> Int
upTo n = anyOf [1 .. n]

squares :: [Int]
squares = map (\n -> n * n) [1 .. 5]

main = (sortValues (set1 (\n -> squares !! upTo n) (1 ? 2)), allValues (not _), allValuesBFS (someSearchTree ((1 ? 2) ? 3 :: Int)))
