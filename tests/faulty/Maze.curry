-- An endless search: the first choice of `door` leads in a circle.

door :: Int -> Int
door room = (room + 1) `mod` 3 ? room + 3

isExit :: Int -> Bool
isExit room = room == 4

walk :: Int -> [Int]
walk room = if isExit room then [room] else room : walk (door room)

main :: Int
main = length (walk 0)
