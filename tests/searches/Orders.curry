-- Searches that are long enough for fair search to put branches aside, and for deepening to take many rounds.

slow :: Int -> Int
slow n = if n == 0 then 0 else slow (n - 1)

-- Each answer comes once, wherever a budget of steps happens to end.
thrice :: Int
thrice = let n = anyOf [1 .. 3000] in n `seq` slow (n `mod` 17) + (n `mod` 1000 == 0 &> 1)
