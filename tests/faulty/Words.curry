-- A hot spot: `isRare` walks all the words for each word.

text :: [String]
text = [show (n * n `mod` 997) | n <- [1 .. 400 :: Int]]

isRare :: [String] -> String -> Bool
isRare others word = not (length (filter (== word) others) > 1)

rare :: [String] -> [String]
rare found = filter (isRare found) found

main :: IO ()
main = putStrLn ("rare words: " ++ show (length (rare text)))
