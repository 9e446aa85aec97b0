-- Results that are long but finite are compared as wholes.

late, late'spec :: Int -> [Int]
late n = [n .. n + 50000]
late'spec n = [if k == n + 40000 then 0 else k | k <- [n .. n + 50000]]

cutShort, cutShort'spec :: String
cutShort      = replicate 40000 'a'
cutShort'spec = replicate 40000 'a' ++ failed

either40000, either40000'spec :: [Bool]
either40000      = replicate 40000 True ++ [True ? False]
either40000'spec = replicate 40001 True

same, same'spec :: Bool -> [Int]
same b = [1 .. 40000] ++ [0 | b] ? []
same'spec b = [] ? take 40000 (iterate (+ 1) 1) ++ (if b then [0] else []) ? []
