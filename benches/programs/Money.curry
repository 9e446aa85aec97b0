-- SEND + MORE = MONEY, solved n times over with a relation that picks each digit from those that are left.

pick :: Data a => [a] -> a -> [a] -> Bool
pick (x : xs) y rest = x =:= y && xs =:= rest
pick (x : xs) y rest = rest =:= x : more && pick xs y more where more free

money :: Int -> Int
money turn
  | pick [0 .. 9] d r1 && pick r1 e r2 && pick r2 y r3 && (d + e) `mod` 10 == y
    && pick r3 n r4 && pick r4 r r5 && pick r5 o r6 && pick r6 s r7 && s > 0 && pick r7 m _ && m > 0
    && 1000 * (s + m) + 100 * (e + o) + 10 * (n + r) + d + e == 10000 * m + 1000 * o + 100 * n + 10 * e + y
    = turn + 1000 * s + 100 * e + 10 * n + d
  where s, e, n, d, m, o, r, y, r1, r2, r3, r4, r5, r6, r7 free

bench :: Int -> Int
bench n = money $! anyOf [1 .. n]

main :: Int
main = bench 1
