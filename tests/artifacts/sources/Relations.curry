-- Compiled unification and indexing, which need the primitives of version 2.

data Tree = Leaf | Node Tree Tree

pair :: Tree -> Tree -> Bool
pair tree mirror = tree =:= Leaf &> mirror =:= Leaf
pair tree mirror = tree =:= Node left right &> mirror =:= Node other left &> pair right other
  where left, right, other free

main :: (Tree, Tree)
main | pair (Node (Node Leaf Leaf) (Leaf ? Node Leaf Leaf)) mirror && pair back mirror = (mirror, back)
  where mirror, back free
