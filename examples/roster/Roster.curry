-- Finds the roster that grants the most wishes, with constraints over finite domains.
--
--     tadka run examples/roster/Roster.curry examples/roster/week.csv
--
-- Problem.curry describes the file. The program says only what a roster is, and the solver does the searching. That can
-- take long where hands are short for weeks; `--timeout` puts a limit on it.

import CLP.FD.Extra
import Control.Search.AllValues (getOneValue)
import Data.List (init, last, maximum, transpose)
import Problem
import System.Environment (getArgs)
import System.IO (getContents)

-- A row for each person, with a duty for each day.
type Roster = [[Int]]

-- `post` states the rules. `labeling` then tries values in the order of its list, so it starts by granting wishes. It fails
-- if there is no roster.
bestRoster :: Problem -> Roster
bestRoster problem
  | post rules && labeling [Minimize (asInt cost)] (refusals ++ concat byDay) = map (map asInt) byPerson
  where
    people  = staff problem
    demands = transpose (map demand (shifts problem))

    -- The unknowns: who has which duty, how many shifts each one works, and which wishes are refused.
    byPerson  = [take (length demands) (domain off (length (shifts problem))) | _ <- people]
    byDay     = transpose byPerson
    workloads = [head (domain (fewest person) (most person)) | person <- people]
    refusals  = take (length wishes) (domain 0 1)
    cost      = head (domain 0 (length wishes))

    asked  = zip (concatMap requests people) (concat byPerson)
    wishes = [duty =# fd wanted | (Wish wanted, duty) <- asked]

    rules = andC
      [ andC (zipWith isStaffed demands byDay)
      , andC (zipWith works workloads byPerson)
      , allC isRested byPerson
      , andC [duty =# fd off | (Leave, duty) <- asked]
      , andC [wish <=># refusal =# 0 | (wish, refusal) <- zip wishes refusals]
      , sum refusals Equ cost
      -- This follows from the rest, but lets the solver see early that hands are short.
      , sum workloads Equ (fd (total (concat demands)))
      ]

-- On one day, each shift has the people that it needs, and the others are off.
isStaffed :: [Int] -> [FDExpr] -> FDConstr
isStaffed needs duties = andC [count (fd duty) duties Equ (fd heads) | (duty, heads) <- zip [off ..] (spare : needs)]
  where
    spare = length duties - total needs

works :: FDExpr -> [FDExpr] -> FDConstr
works workload duties = count (fd off) duties Equ (fd (length duties) - workload)

-- Nobody starts earlier than on the day before, unless a day off lies between.
isRested :: [FDExpr] -> FDConstr
isRested duties = andC [next =# fd off \/ next >=# today | (today, next) <- zip duties (tail duties)]

total :: [Int] -> Int
total = foldr (+) 0

report :: Problem -> Roster -> [String]
report problem roster = aligned (("" : days problem) : zipWith row (staff problem) roster) ++ "" : verdict
  where
    dutyName duty = ("off" : map title (shifts problem)) !! duty
    row person duties = name person : [if duty == off then "-" else dutyName duty | duty <- duties]
    refused =
      [ name person ++ " wished for " ++ dutyName wanted ++ " on " ++ day ++ "."
      | (person, duties) <- zip (staff problem) roster
      , (day, Wish wanted, duty) <- zip3 (days problem) (requests person) duties
      , duty /= wanted
      ]
    verdict = if null refused then ["Every wish is granted."] else "No roster refuses fewer wishes than these:" : refused

aligned :: [[String]] -> [String]
aligned rows = [concat (zipWith pad widths (init row)) ++ last row | row <- rows]
  where
    widths = map (maximum . map length) (transpose rows)
    pad width cell = take (width + 2) (cell ++ repeat ' ')

main :: IO ()
main = do
  arguments <- getArgs
  text <- case arguments of
    []     -> getContents
    [path] -> readFile path
    _      -> error "give one CSV file, or none to read standard input"
  problem <- either error return (parseProblem text)
  found <- getOneValue (bestRoster problem)
  case found of
    Just roster -> putStr (unlines (report problem roster))
    Nothing     -> putStrLn "No roster meets the demand with these limits and this leave."
