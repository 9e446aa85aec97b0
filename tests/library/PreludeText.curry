-- The Prelude alone.
ints :: String -> [(Int, String)]
ints = reads

floats :: String -> [(Float, String)]
floats = reads
