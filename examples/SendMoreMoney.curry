-- Solves SEND + MORE = MONEY. A digit is chosen only when a test needs it, so a wrong column ends a branch early.

-- Any element, and the others.
pick :: [Int] -> (Int, [Int])
pick (x : xs) = (x, xs) ? let (y, ys) = pick xs in (y, x : ys)

number :: [Int] -> Int
number = foldl (\total digit -> 10 * total + digit) 0

main :: (Int, Int, Int)
main
  | (d + e) `mod` 10 == y
    && (number [n, d] + number [r, e]) `mod` 100 == number [e, y]
    && m > 0 && send + more == money
    = (send, more, money)
  where
    (d, afterD)         = pick [0 .. 9]
    (e, afterE)         = pick afterD
    (y, afterY)         = pick afterE
    (n, afterN)         = pick afterY
    (r, afterR)         = pick afterN
    (m, afterM)         = pick afterR
    (o, afterO)         = pick afterM
    (s, _)              = pick afterO
    (send, more, money) = (number [s, e, n, d], number [m, o, r, e], number [m, o, n, e, y])
