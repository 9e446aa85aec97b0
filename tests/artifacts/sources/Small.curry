main = let (front, back) = split [1, 2 :: Int] in (back, front)

split xs = ([], xs) ? case xs of
  x : more -> let (front, back) = split more in (x : front, back)
