-- The order of answers under each labelling option.
import CLP.FD

-- Domains of different sizes and bounds, so that each selection takes another way.
uneven options = solveFD options [x, y, z] (x + y + z <=# 8 /\ x /=# y /\ y /=# z)
  where
    x = head (domain 1 4)
    y = head (domain 2 3)
    z = head (domain 1 3)

negative options = let [x, y] = take 2 (domain (-3) 1) in solveFD options [x, y] (x * y =# 2 - y)

queens options n = solveFD options rows (allC safe [(i, j) | i <- [0 .. n - 1], j <- [i + 1 .. n - 1]])
  where
    rows = take n (domain 1 n)
    safe (i, j) = rows !! i /=# rows !! j /\ rows !! i /=# rows !! j + fd (j - i) /\ rows !! i /=# rows !! j - fd (j - i)

none = let [x, y] = take 2 (domain 1 3) in solveFDOne [] [x, y] (x <# y /\ y <# x)
