-- Runs the primitives of constraints, with each kind of constraint and each labelling option.
import CLP.FD.Extra
import CLP.R

puzzle options = solveFDAll options xs model
  where
    xs@[a, b, c, d] = take 4 (domain 0 4)
    model = allDifferent [a, b + 1] /\ allDistinct [b, c, d] /\ a * b <=# c + 2 /\ count 0 xs Leq 1 /\ (a =# 1 \/ d ># b)
         /\ element a [1, 3, 2, 0, 4] c /\ table [b, d] [[0, 1], [1, 4], [2, 0], [0, 4]] /\ cumulative [(a, 2, 1), (d, 1, 1)] 1

best = solveFD [Minimize (asInt x), Maximize (asInt y), Assumptions choices] [x, y] (x + y =# 5 \/ y =# 1) ++ [choices]
  where
    [x, y] = take 2 (domain 1 6)
    choices free

main = do
  mapM_ (print . puzzle) [[], [FirstFail, Down], [FirstFailConstrained, Enum], [Min, Bisect], [Max], [RandomVariable 1, RandomValue 2]]
  print best
  print (let x, y free in (solve (even y) & post (fd x + 2 =# fd y) & x =:= 4) &> y)
  print (maximumFor (\(x, y) -> x > 0 & y >= 1 & x + y <= 4) (\(x, _) -> x) :: (CFloat, CFloat))
  print (let x, y free in (x / y =:= 2 & y - 1 =:= 2) &> (x :: CFloat))
