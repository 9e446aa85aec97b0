-- Labelling. The solver decides where to split, and each choice is made here, so that every search order and job can take it.

module Internal.Labelling (Option (..), labelValues) where

import Internal.Network

--- How to search for values. Of two options that contradict each other, the later counts.
data Option
  = LeftMost             -- ^ Takes the variables from left to right. This is the default, and it also breaks ties.
  | FirstFail            -- ^ Takes the variable with the fewest values.
  | FirstFailConstrained -- ^ The same, and among those the one with the most constraints.
  | Min                  -- ^ Takes the variable with the least lower bound.
  | Max                  -- ^ Takes the variable with the greatest upper bound.
  | Step                 -- ^ Tries one value, or else removes it and selects a variable anew. This is the default.
  | Enum                 -- ^ Tries all values of a variable in turn.
  | Bisect               -- ^ Tries each half of a domain.
  | Up                   -- ^ Tries small values first. This is the default.
  | Down                 -- ^ Tries large values first.
  | All                  -- ^ Gives every solution. This is the default.
  | Minimize Int         -- ^ Gives the first solution in which this is least. A second objective breaks the ties of the first.
  | Maximize Int         -- ^ The same for greatest.
  | Assumptions Int      -- ^ Binds this to the number of choices on the way to the solution.
  | RandomVariable Int   -- ^ Takes the variables in an order that follows from this seed.
  | RandomValue Int      -- ^ Tries the values in an order that follows from this seed.
  deriving (Show)

prim_startLabelling :: Hook -> [Int] -> [Int] -> Reply Int
prim_startLabelling external

prim_label :: Int -> Int -> Reply Int
prim_label external

-- The options as the machine numbers them. An objective has -1 if it is to be least, and 1 for greatest.
data Plan = Plan
  { selection, variableSeed, order, valueSeed, split      :: Int
  , objectives :: [(Int, Int)]
  , tallies    :: [Int]
  }

withOption :: Plan -> Option -> Plan
withOption plan option = case option of
  LeftMost             -> plan { selection = 0 }
  FirstFail            -> plan { selection = 1 }
  FirstFailConstrained -> plan { selection = 2 }
  Min                  -> plan { selection = 3 }
  Max                  -> plan { selection = 4 }
  RandomVariable seed  -> plan { selection = 5, variableSeed = smallSeed seed }
  Up                   -> plan { order = 0 }
  Down                 -> plan { order = 1 }
  RandomValue seed     -> plan { order = 2, valueSeed = smallSeed seed }
  Step                 -> plan { split = 0 }
  Enum                 -> plan { split = 1 }
  Bisect               -> plan { split = 2 }
  All                  -> plan
  Minimize cost        -> plan { objectives = objectives plan ++ [(-1, cost)] }
  Maximize gain        -> plan { objectives = objectives plan ++ [(1, gain)] }
  Assumptions tally    -> plan { tallies = tally : tallies plan }

smallSeed :: Int -> Int
smallSeed seed = seed `mod` 1000000000000000000

labelValues :: [Option] -> [Int] -> Bool
labelValues options values = case objectives plan of
  []    -> search (start plan (0, 0) values) 0
  goals -> optimize plan goals values
 where plan = foldl withOption (Plan 0 0 0 0 0 [] []) options

-- Branch and bound. Its search keeps each solution and fails, and then the other branch takes the best.
optimize :: Plan -> [(Int, Int)] -> [Int] -> Bool
optimize plan (goal : later) values = labelling `seq` (search labelling 0 ? takeBest)
  where
    labelling = start (if null later then plan else plan { tallies = [] }) goal values
    takeBest  = if null later then search labelling 3 else search labelling 4 &> optimize plan later values

-- Gives the number of a new labelling.
start :: Plan -> (Int, Int) -> [Int] -> Int
start plan (direction, objective) values =
  normalize numbers `seq` normalize operands `seq` head (askUntilReady (\_ -> prim_startLabelling onBinding numbers operands))
  where
    numbers  = [selection plan, variableSeed plan, order plan, valueSeed plan, split plan, direction, length (tallies plan)]
    operands = objective : tally : filter prim_isUnbound values
    tally    = case tallies plan of
      []            -> 0
      first : other -> all (first =:=) other &> first

search :: Int -> Int -> Bool
search labelling step = case prim_label labelling step of
  (reply, terms)
    | reply == 2 -> search labelling 1 ? search labelling 2
    | reply == 1 -> unifyAll terms &> search labelling 0
    | otherwise  -> unifyAll terms
