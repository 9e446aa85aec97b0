-- The section of types. It is built with `--export main,grown,same`, and the caller of `grown` defines `sprout`.

data Tree a = Node { label :: a, children :: [Tree a] }

newtype Label = Label String

sprout :: Label -> IO (Tree Label)
sprout external

grown :: Tree Label -> IO (Tree Label)
grown tree = fmap (\twig -> tree { children = twig : children tree }) (sprout (label tree))

same :: (Float, Maybe a) -> (Float, Maybe a)
same pair = pair

main :: Int
main = 7
