-- Finds the pairs of towns whose densities are close, n times over. The facts are about strings.

population :: String -> Int
population "ashford"   = 550
population "brindle"   = 1498
population "carrow"    = 2520
population "dunmere"   = 3616
population "eastwick"  = 4786
population "fenby"     = 6030
population "garsdale"  = 7348
population "holloway"  = 821
population "inglewood" = 2287
population "ingram"    = 3827
population "kestrel"   = 5441
population "lowther"   = 7129
population "marlow"    = 972
population "marsh"     = 2808
population "norwood"   = 4718
population "oakham"    = 6702
population "pendle"    = 841
population "quarry"    = 2973
population "redmire"   = 5179
population "selby"     = 7459

area :: String -> Int
area "ashford"   = 140
area "brindle"   = 500
area "carrow"    = 966
area "dunmere"   = 1538
area "eastwick"  = 2216
area "fenby"     = 3000
area "garsdale"  = 889
area "holloway"  = 1885
area "inglewood" = 2987
area "ingram"    = 1194
area "kestrel"   = 2508
area "lowther"   = 927
area "marlow"    = 2453
area "marsh"     = 1084
area "norwood"   = 2822
area "oakham"    = 1665
area "pendle"    = 614
area "quarry"    = 2670
area "redmire"   = 1831
area "selby"     = 1098

density :: String -> Int
density town = population town * 100 `div` area town

alike :: Int -> String -> String -> Bool
alike turn a b = more > less && 20 * more < 21 * less + turn `mod` 3
  where
    more = density a
    less = density b

bench :: Int -> Int
bench n | turn > 0 && alike turn a b && turn `mod` 5000 == 1 = turn + length a * length b
  where
    turn = anyOf [1 .. n]
    a, b free

main :: Int
main = bench 1
