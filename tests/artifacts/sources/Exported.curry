-- `groundRequest`. It is built with `--export main,doubled`.

doubled :: Int -> Int
doubled n = 2 * n

main :: [Int]
main = map doubled [1, 2, 3]
