-- No answer: two spaces make an empty word, which has no `initial`.

import Data.List (splitOn)

initial :: String -> Char
initial word = head word

initials :: String -> String
initials name = map initial (splitOn " " name)

main :: IO ()
main = putStrLn (unwords (map initials ["Ada Lovelace", "Haskell  Curry"]))
