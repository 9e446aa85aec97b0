-- Renders a scene of spheres on a floor, n pixels wide, with shadows and reflections. Vectors are triples of floats.

import Data.List (minimumBy, sum)
import Data.Maybe (mapMaybe)

type Vector = (Float, Float, Float)

plus, minus, times :: Vector -> Vector -> Vector
plus (a, b, c) (x, y, z) = (a + x, b + y, c + z)
minus (a, b, c) (x, y, z) = (a - x, b - y, c - z)
times (a, b, c) (x, y, z) = (a * x, b * y, c * z)

scale :: Float -> Vector -> Vector
scale k (x, y, z) = (k * x, k * y, k * z)

dot :: Vector -> Vector -> Float
dot (a, b, c) (x, y, z) = a * x + b * y + c * z

unit :: Vector -> Vector
unit v = scale (1.0 / sqrt (dot v v)) v

data Shape = Sphere Vector Float | Floor Float

data Thing = Thing { shape :: Shape, paint :: Vector -> Vector, shine :: Float }

scene :: [Thing]
scene = Thing (Floor (-1.0)) checkers 0.3 : [ball i j | i <- [-1 .. 1], j <- [0 .. 2]]
  where
    checkers (x, _, z) = if even (floor x + floor z :: Int) then (1.0, 1.0, 1.0) else (0.1, 0.1, 0.1)
    ball :: Int -> Int -> Thing
    ball i j = Thing (Sphere (2.2 * fromIntegral i, 0.0, 5.0 + 2.5 * fromIntegral j) 0.9)
                     (const (0.5 + 0.4 * fromIntegral i, 0.3 * fromIntegral j, 0.6)) 0.5

distance :: Vector -> Vector -> Shape -> Maybe Float
distance (_, y, _) (_, dy, _) (Floor height) = if dy < -0.0001 then Just ((height - y) / dy) else Nothing
distance from      along      (Sphere centre radius)
  | gap < 0.0 || near < 0.001 = Nothing
  | otherwise                 = Just near
  where
    offset = centre `minus` from
    middle = dot offset along
    gap    = radius * radius - dot offset offset + middle * middle
    near   = middle - sqrt gap

normal :: Shape -> Vector -> Vector
normal (Floor _)         _     = (0.0, 1.0, 0.0)
normal (Sphere centre _) point = unit (point `minus` centre)

hits :: Vector -> Vector -> [(Float, Thing)]
hits from along = mapMaybe (\thing -> fmap (\d -> (d, thing)) (distance from along (shape thing))) scene

lights :: [(Vector, Vector)]
lights = [((5.0, 8.0, 0.0), (0.7, 0.7, 0.6)), ((-6.0, 4.0, 2.0), (0.3, 0.3, 0.5))]

trace :: Int -> Vector -> Vector -> Vector
trace depth from along = case hits from along of
  []    -> (0.1, 0.2, 0.4)
  found ->
    let (d, thing) = minimumBy (\a b -> compare (fst a) (fst b)) found
        point      = from `plus` scale d along
        facing     = normal (shape thing) point
        lit (place, colour) =
          let toward = unit (place `minus` point)
          in if null (hits point toward) then scale (max 0.0 (dot facing toward)) colour else (0.0, 0.0, 0.0)
        direct  = paint thing point `times` foldr (plus . lit) (0.1, 0.1, 0.1) lights
        bounced = trace (depth - 1) point (along `minus` scale (2.0 * dot along facing) facing)
    in if depth == 0 then direct else direct `plus` scale (shine thing) bounced

bench :: Int -> Int
bench n = sum [level (trace 3 (0.0, 0.5, 0.0) (unit (slope x, slope y, 1.0))) | y <- [1 .. n], x <- [1 .. n]]
  where
    slope i = fromIntegral i / fromIntegral n - 0.5
    level (r, g, b) = floor (30.0 * r + 59.0 * g + 11.0 * b)

main :: Int
main = bench 1
