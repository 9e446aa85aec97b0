data Tree = Leaf | Node Tree Int Tree | Pair Tree Tree | Wrap Tree | Wide Tree Tree Tree Tree Tree

size Leaf             = 0
size (Node l _ r)     = size l + 1 + size r
size (Pair l r)       = size l + size r
size (Wrap t)         = size t
size (Wide a _ _ _ e) = size a + size e

final (_ ++ [x]) = x

shape = Leaf ? Node (Wrap Leaf) (1 ? 2) Leaf ? Wide Leaf failed failed failed (Pair Leaf (Node Leaf 0 Leaf))

ring = let ones = 1 : twos; twos = 2 : ones in take 3 ones

waiting | y =:= x + 1 & x =:= (3 ? 4) = y where x, y free

main :: (Int, String, [Int])
main | front ++ [c] =:= "ab" = (size shape + waiting, final "xy" : c : front, ring) where front, c free
