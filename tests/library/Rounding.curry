-- `round` where adding one half would itself be rounded.
rounded :: [Float] -> [Int]
rounded = map round
