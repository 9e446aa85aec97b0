-- A functional pattern that repeats a variable, which needs the logs of version 2.

data Tree = Leaf | Node Tree Tree

mirrored :: Tree -> Tree
mirrored part = Node part (Node Leaf part)

side :: Tree -> Tree
side (mirrored tree) = tree

main :: Tree
main = side (Node _ (Node Leaf (Node Leaf Leaf ? Node Leaf failed ? Leaf)))
