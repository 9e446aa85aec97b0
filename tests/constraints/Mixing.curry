-- Constraints among the rest of the language.
import CLP.FD.Extra
import Control.Search.SearchTree
import Control.Search.SetFunctions
import Control.Search.Unsafe

digits n = take n (domain 1 3)

between least most x = post (fd x >=# fd least /\ fd x <=# fd most)

ascending = let [x, y] = digits 2 in post (x <# y) &> (asInt x, asInt y)

labelled (x, y) = labeling [] [fd x, fd y] &> (x, y)

-- Each branch has its own constraint.
branches = let [x] = digits 1 in (post (x ># 1) ? post (x <# 3)) &> labeling [] [x] &> asInt x

name :: Int -> String
name 0 = "none"
name 1 = "one"
name 3 = "three"
name 7 = "seven"

-- A thread that wakes in the middle of a labelling posts a constraint on a later variable.
follower = let [x, y] = digits 2 in (post (y =# fd (4 - asInt x)) & labeling [] [x, y]) &> map asInt [x, y]

-- The pattern binds the constrained variable to something that is not yet evaluated.
lazily :: Int -> Bool
lazily n = between 1 3 x &> (x =:<= n + 0) where x free

cheapest = solveFD [Minimize (asInt (3 * x - y)), Maximize (asInt z)] [x, y, z] (x + y + z =# 6 \/ z =# 1)
  where [x, y, z] = digits 3

-- The objective is not among the variables, and has no upper bound.
makespan = solveFD [Minimize end] [x, y] (x /=# y /\ fd end >=# x + 2 /\ fd end >=# y + 1) ++ [end]
  where
    [x, y] = digits 2
    end free

counted = (solveFD [Assumptions choices] (digits 1) true, choices) where choices free

shuffled seed = solveFDAll [RandomVariable seed, RandomValue seed] (digits 3) true

solutions total = let xs = digits 2 in solveFD [] xs (sum xs Equ (fd total))

-- Only matching sees that the first two use up 1 and 3.
pigeons different = post (table [x] [[1], [3]] /\ table [y] [[1], [3]] /\ different [x, y, z]) &> asInt z
  where [x, y, z] = digits 3

-- The second task cannot run beside the first, wherever that starts.
pushed = post (cumulative [(early, 4, 2), (late, 3, 2)] 3) &> asInt late
  where
    early = head (domain 0 1)
    late  = head (domain 0 9)

main = do
  let [x] = digits 1
  doSolve (post (x /=# 2))
  catch (doSolve (post (x ># 1)) >> error "undone") (\_ -> putStrLn "caught")
  catch (doSolve (post (x <# 3))) (\_ -> putStrLn "lost")
  print (asInt x)
  mapM_ (\total -> catch (print (solutions total)) (\_ -> putStrLn "none")) [2 .. 7]
