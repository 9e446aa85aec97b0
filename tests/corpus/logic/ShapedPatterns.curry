-- Functional patterns whose functions are nested or recursive, and are given strings, wildcards and other patterns.
module ShapedPatterns where

data Node = Element String [Node] | Number Int

with :: Data a => [a] -> [a]
with items = _ ++ items ++ _

deep :: String -> [Node] -> Node
deep tag children = Element tag children ? Element _ (with [deep tag children])

field :: String -> Int -> Node
field tag n = Element tag [Number n]

document :: Node
document = Element "a" [field "b" 1, Element "a" [field "c" 2, field "b" 3], field "b" 4]

anyB :: Node -> Int
anyB (deep "a" (with [field "b" n])) = n

-- The left operand of `++` is itself a pattern.
beforeLast :: Node -> (Int, Int)
beforeLast (Element _ (with [field "b" m] ++ [field "b" n])) = (m, n)

quoted :: String -> String
quoted text = "<<" ++ text ++ ">>"

unquote :: String -> String
unquote (quoted text) = text

backwards :: [a] -> [a] -> [a]
backwards []       done = done
backwards (x : xs) done = backwards xs (x : done)

-- The accumulator grows with each step.
after :: [Int] -> Int
after (backwards [_, _, _, _, _] (x : _)) = x

bitOr :: Int -> Int
bitOr n = 0 ? 1 ? n

twice :: [Int] -> [Int]
twice list = list ++ list

-- The wildcard is used twice, so both halves must be equal.
isDouble :: [Int] -> Bool
isDouble (twice [_, bitOr 7]) = True
