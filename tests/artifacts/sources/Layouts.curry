-- Streams that are unrolled, closures that are tested for, and lists and pairs with layouts of their own.

data Step = Step (Int -> Int) Step | Stop

steps :: Int -> Step
steps n | n == 0    = Stop
        | even n    = Step (+ n) (steps (n - 1))
        | otherwise = Step (\x -> n - x) (steps (n - 1))

both :: Step -> Int -> Int
both Stop x          = x
both (Step f rest) x = both rest (f x) + both rest x

points :: Int -> Float -> [(Float, Float)] -> [(Float, Float)]
points n x done = if n == 0 then done else points (n - 1) (x + 0.5) ((x, x * x) : done)

area :: [(Float, Float)] -> Float
area ps = case ps of
  (x, y) : rest@((x', _) : _) -> y * (x - x') + area rest
  _                           -> 0.0

main :: (Int, Float, Int)
main = (both (steps 5) 1, area (points 6 0.0 []), length (doubled ++ doubled) + foldr (+) 0 doubled)
  where doubled = map (* 2) (takeWhile (< 20) (iterate (+ 3) (0 ? 1)))
