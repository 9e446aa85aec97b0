-- The least time in which the first N jobs of a file can be done. A line has a job: the machine and the duration of each
-- of its tasks, in order. The search decides which of each two tasks on a machine comes first.

import CLP.FD.Extra
import Data.List (last, tails)
import Rows
import System.Environment (getArgs)

data Task = Task { machine, duration :: Int, start :: FDExpr }

end :: Task -> FDExpr
end task = start task + fd (duration task)

leastMakespan :: [[Int]] -> Int
leastMakespan rows = last (solveFDOne [Minimize (asInt makespan)] (orders ++ [makespan]) model)
  where
    steps    = map (chunksOf 2) rows
    horizon  = foldr (+) 0 [time | [_, time] <- concat steps]
    jobs     = [[Task place time begin | ([place, time], begin) <- zip job (domain 0 horizon)] | job <- steps]
    makespan = head (domain 0 horizon)
    inSequence job = andC (zipWith (<=#) (map end job) (map start (tail job) ++ [makespan]))
    rivals = [(one, other) | one : later <- tails (concat jobs), other <- later, machine one == machine other]
    orders = take (length rivals) (domain 0 1)
    apart (one, other) order = (order =# 0 <=># end one <=# start other) /\ (order =# 1 <=># end other <=# start one)
    model = allC inSequence jobs /\ andC (zipWith apart rivals orders)

main :: IO ()
main = do
  [path, size] <- getArgs
  rows <- take (read size) <$> readRows path
  print (leastMakespan rows)
