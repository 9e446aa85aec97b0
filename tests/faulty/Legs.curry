-- A suspension: `legs` counts before anything has chosen the numbers.

legs :: Int -> Int -> Int
legs hens cows = 2 * hens + 4 * cows

few :: Int -> Bool
few n = n =:= anyOf [0 .. 9]

main :: (Int, Int)
main | legs hens cows == 14 && few hens && few cows = (hens, cows)
  where hens, cows free
