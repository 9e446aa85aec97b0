-- Knight's tours of an 8 by 8 board from n starts, each step to the square with the fewest exits. Set functions count the exits.

import Control.Search.SetFunctions

type Square = (Int, Int)

jump :: Square -> Square
jump (x, y) = case anyOf [(1, 2), (2, 1), (2, -1), (1, -2), (-1, -2), (-2, -1), (-2, 1), (-1, 2)] of
  (dx, dy) | inside (x + dx) && inside (y + dy) -> (x + dx, y + dy)
    where inside k = k >= 0 && k < 8

exit :: [Square] -> Square -> Square
exit seen from | to `notElem` seen = to
  where to = jump from

rated :: [Square] -> Square -> (Int, Square)
rated seen from = case exit seen from of
  to@(_, _) -> (foldValues (+) 0 (mapValues (const 1) (set2 exit seen to)), to)

tour :: [Square] -> [Square]
tour seen@(here : _)
  | isEmpty steps = seen
  | otherwise     = tour (snd (minValue steps) : seen)
  where steps = set2 rated seen here

bench :: Int -> Int
bench n | answer `mod` 7 == 0 = answer
  where
    seed   = anyOf [1 .. n]
    path   = tour [(seed `mod` 8, seed `div` 8 `mod` 8)]
    answer = 10000 * seed + 100 * length path + 8 * fst (head path) + snd (head path)

main :: Int
main = bench 1
