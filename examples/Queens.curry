-- Places queens on a chessboard so that none attacks another. Each answer lists the queens' rows, column by column.

queens :: Int -> [Int]
queens size = foldr (\_ board -> place (anyOf [1 .. size]) board) [] [1 .. size]

-- Has no value if the new queen is attacked, so the search tries her next row.
place :: Int -> [Int] -> [Int]
place row board | and (zipWith (spares row) [1 ..] board) = row : board

spares :: Int -> Int -> Int -> Bool
spares row distance other = row /= other && abs (row - other) /= distance

main :: [Int]
main = queens 6
