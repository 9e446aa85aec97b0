-- A leak: nothing evaluates the sum of lengths that `record` keeps, until the end.

data Tally = Tally Int Int

record :: Tally -> Int -> Tally
record (Tally count total) n = Tally (count + 1) (total + length (show n))

tallyFrom :: Int -> Tally -> Tally
tallyFrom n tally = if n == 0 then tally else tallyFrom (n - 1) $! record tally n

summary :: Tally -> String
summary (Tally count total) = if count < 10 then "too few" else show total

main :: IO ()
main = putStrLn (summary (tallyFrom 3000000 (Tally 1 0)))
