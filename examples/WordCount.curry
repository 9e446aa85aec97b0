-- Prints the most frequent words of a file. Curry is a lazy functional language with ordinary I/O too.

import Data.Char (toLower)
import Data.List (group, sort, sortBy)
import System.Environment (getArgs)

frequencies :: String -> [(Int, String)]
frequencies text = sortBy (\left right -> fst left >= fst right) counted
  where
    counted = [(length copies, head copies) | copies <- group (sort (words (map normalize text)))]
    normalize c = if isAlpha c then toLower c else ' '

main :: IO ()
main = do
  arguments <- getArgs
  text <- case arguments of
    [path] -> readFile path
    _      -> return "To be, or not to be: that is the question."
  mapM_ (\(count, word) -> putStrLn (show count ++ " " ++ word)) (take 3 (frequencies text))
