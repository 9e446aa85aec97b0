-- A search and its action read the same text.
import Control.Search.Unsafe (allValues)

main :: IO ()
main = do
  writeFile "text.txt" (unlines (map show [1 .. 3000 :: Int]))
  text <- readFile "text.txt"
  print (allValues (length text), length (lines text))
