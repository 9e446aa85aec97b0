--- Random inputs. They are drawn and shrunk as sketches, which have no types, and only then become values. `tadka test`
--- writes the code that puts the samplers together for a program's types.

module Test.Prop.Sketches
  ( Sampler (..), Maker, Form, Sketch, Seed, subseed, drawArguments, shrinks, hasCharacters
  , sampleInt, sampleFloat, sampleChar, sampleList, sampleTree, sampleData, sampleArguments, showing, making, from
  ) where

import Control.Search.SearchTree (SearchTree (..))
import Data.List (nub)
import Test.Prop.Inputs (fromTree)

infixl 4 `from`

--- What sketches of a type look like. A `Walk` is a way down a search tree, of which it knows only the branches.
data Form = Numeral | Character | ListOf Form | Walk (SearchTree ()) | Algebraic Variants

-- A name that tells the type from others, the constructors that have finite values, and the shallowest of those.
data Variants = Variants { typeName :: String, variants :: [Variant], finite :: [Variant], shallowest :: [Variant] }

-- The position of a constructor, and its fields.
type Variant = (Int, [Form])

--- A random input with no type, which can be shrunk.
data Sketch = Whole Int | Letter Int | Items [Sketch] | Turns [Bool] | Built Variants Int [Sketch]

--- The form of a type's sketches, and how one becomes a value.
data Sampler a = Sampler Form (Sketch -> a)

--- A constructor with some of its fields, the last first.
data Maker a = Maker [Form] ([Sketch] -> a)

--- Draws integers, small ones and large.
sampleInt :: Sampler Int
sampleInt = Sampler Numeral (\(Whole n) -> n)

--- Draws eighths, whose sums are exact.
sampleFloat :: Sampler Float
sampleFloat = Sampler Numeral (\(Whole n) -> fromInt n / 8)

--- Draws characters by their codes.
sampleChar :: Sampler Char
sampleChar = Sampler Character (\(Letter code) -> chr code)

--- Draws lists of what another sampler draws.
sampleList :: Sampler a -> Sampler [a]
sampleList ~(Sampler form value) = Sampler (ListOf form) (\(Items items) -> map value items)

--- Gives only values of the tree: the nearest to where a walk ends.
sampleTree :: SearchTree a -> Sampler a
sampleTree root = Sampler (Walk (branches root)) (\(Turns turns) -> head (valuesAfter turns root))
  where
    valuesAfter turns tree = case (turns, tree) of
      (isRight : later, Or left right) -> valuesAfter later (if isRight then right else left) ++ concat (fromTree tree)
      _ -> concat (fromTree tree)

branches :: SearchTree a -> SearchTree ()
branches (Value _)       = Value ()
branches (Fail depth)    = Fail depth
branches (Or left right) = Or (branches left) (branches right)

--- Starts a maker from a constructor, with no field yet.
making :: a -> Maker a
making constructor = Maker [] (const constructor)

--- Gives a maker the sampler of its next field.
from :: Maker (a -> b) -> Sampler a -> Maker b
from (Maker forms make) ~(Sampler form value) = Maker (form : forms) (\(last : earlier) -> make earlier (value last))

--- Draws values of a data type, given its name, the forms of its arguments, and its constructors.
sampleData :: String -> [Form] -> [Maker a] -> Sampler a
sampleData name arguments makers = Sampler (Algebraic (Variants fullName every (filter (all isFinite . snd) every) nearest)) value
  where
    fullName = name ++ "(" ++ concatMap nameOf arguments ++ ")"
    every    = zip [0 ..] [reverse forms | Maker forms _ <- makers]
    within depth = filter (all (fitsIn depth) . snd) every
    nearest = concat (take 1 (filter (not . null) (map within [0 .. deepest])))
    value (Built _ position fields) = case makers !! position of Maker _ make -> make (reverse fields)

--- Draws all arguments of a property, as the fields of one constructor.
sampleArguments :: Maker a -> Sampler a
sampleArguments maker = sampleData "" [] [maker]

--- Gives each value with its text.
showing :: (a -> String) -> Sampler a -> Sampler (String, a)
showing describe (Sampler form value) = Sampler form (\sketch -> let x = value sketch in (describe x, x))

nameOf :: Form -> String
nameOf Numeral           = "n"
nameOf Character         = "c"
nameOf (ListOf element)  = 'l' : nameOf element
nameOf (Walk _)          = "w"
nameOf (Algebraic which) = typeName which

-- A constructor is taken to have no finite value if none has at most so many others nested in it.
deepest :: Int
deepest = 12

isFinite :: Form -> Bool
isFinite form = case form of
  Algebraic which -> not (null (shallowest which))
  _               -> True

-- Whether there is a value with at most so many nested constructors.
fitsIn :: Int -> Form -> Bool
fitsIn depth form = case form of
  Algebraic which -> depth > 0 && any (all (fitsIn (depth - 1)) . snd) (variants which)
  _               -> True

--- Whether a type with few values has a character in it.
hasCharacters :: Form -> Bool
hasCharacters form = case form of
  Character       -> True
  Algebraic which -> any (any hasCharacters . snd) (finite which)
  _               -> False

--- A number below 2^31, from which any number of others can be had.
type Seed = Int

--- The seed at a position among those that come from another.
subseed :: Seed -> Int -> Seed
subseed seed position = scramble (scramble (seed + 1013904223) + 40503 * position)
  where scramble n = let m = (n * 48271 + 11) `mod` 2147483647 in (m * m `div` 4096 + m) `mod` 2147483647

below :: Int -> Seed -> Int
below bound seed = subseed seed 0 `mod` bound

oneOf :: [a] -> Seed -> a
oneOf choices seed = choices !! below (length choices) seed

--- The sketch of all arguments, at a size from 1 to 100. The first argument that can be large has just that size.
drawArguments :: Int -> Form -> Seed -> Sketch
drawArguments size (Algebraic which) seed = Built which 0 (zipWith argument [1 ..] forms)
  where
    forms = concatMap snd (variants which)
    argument position form = draw size (budget position) form (subseed seed position)
    budget position
      | position == 1 + length (takeWhile (not . canGrow) forms) = size
      | otherwise = min size (below (size + size `div` 3 + 1) (subseed seed (negate position)))

canGrow :: Form -> Bool
canGrow form = case form of
  ListOf _        -> True
  Algebraic which -> any (not . null . snd) (variants which)
  _               -> False

-- The size bounds the numbers, and the budget is about the number of elements and constructors.
draw :: Int -> Int -> Form -> Seed -> Sketch
draw size _      Numeral          seed = Whole (drawNumber size seed)
draw _    _      Character        seed = Letter (drawCharacter seed)
draw size budget (ListOf element) seed = Items (map item [1 .. count])
  where
    count = case element of
      Algebraic which -> if null (finite which) then 0 else budget
      ListOf _        -> budget
      _               -> if budget == 0 then below 3 seed else budget
    -- Now and then one element is large.
    item position =
      let own  = subseed seed position
          most = if below (2 * count) (subseed own 1) == 0 then budget - 1 else min (budget - 1) 3
      in draw size (below (most + 1) own) element (subseed own 2)
draw size _ (Walk tree) seed = Turns (walk (below (size `div` 3 + 3) seed) tree (subseed seed 1))
draw size budget (Algebraic which) seed = Built which position (zipWith3 field [1 ..] forms budgets)
  where
    isOwn form = nameOf form == typeName which
    recursive = filter (any isOwn . snd) (finite which)
    (position, forms)
      | budget == 0                   = oneOf (shallowest which) seed
      | budget <= 2 || null recursive = oneOf (finite which) seed
      | otherwise                     = oneOf recursive seed
    budgets = share (max 0 (budget - 1)) (map (if any isOwn forms then isOwn else canGrow) forms) (subseed seed 1)
    field number form own = draw size own form (subseed seed (number + 1))

-- Divides a budget among the fields that are marked. The others get a little.
share :: Int -> [Bool] -> Seed -> [Int]
share budget = divide budget
  where
    divide _    []                _ = []
    divide rest (isMarked : more) seed
      | not isMarked = below (min budget 4 + 1) seed : divide rest more next
      | or more      = let own = below (rest + 1) seed in own : divide (rest - own) more next
      | otherwise    = rest : divide 0 more next
      where next = subseed seed 1

-- Some are small, so that they repeat, and some lie at a power of 2 or 10. Only the last sizes go far beyond 100,000,
-- since many functions take time in proportion to a number.
drawNumber :: Int -> Seed -> Int
drawNumber size seed = sign * case below 8 seed of
  0 -> below 4 magnitude
  1 -> below 11 magnitude
  2 -> below (size + 1) magnitude
  3 -> oneOf [2 ^ bits, 10 ^ (3 * bits `div` 10)] magnitude + below 3 (subseed seed 4) - 1
  _ -> foldl (\n part -> n * 65536 + below 65536 (subseed magnitude part)) 0 [1 .. 5] `mod` 2 ^ bits
 where
  sign      = if below 3 (subseed seed 1) == 0 then -1 else 1
  magnitude = subseed seed 2
  most      = if size > 90 then 7 * (size - 90) + 10 else min 16 (5 + size `div` 4)
  bits      = most - below (most `div` 2 + 1) (subseed seed 3)

drawCharacter :: Seed -> Int
drawCharacter seed = first + below (last - first + 1) (subseed seed 1)
  where
    (first, last) = oneOf ranges seed
    ranges =
      [ (97, 99), (97, 122), (97, 122), (65, 90), (48, 57), (32, 32), (9, 10), (0, 31), (33, 47), (33, 47), (58, 64)
      , (91, 96), (123, 127), (160, 255), (256, 0xd7ff), (0x1f300, 0x1f64f) ]

-- Mostly keeps away from the leaves, so that it can get deep.
walk :: Int -> SearchTree () -> Seed -> [Bool]
walk steps tree seed = case tree of
  Or left right | steps > 0 ->
    let isFree  = isBranch left == isBranch right || below 8 seed == 0
        isRight = if isFree then below 2 (subseed seed 1) == 0 else isBranch right
    in isRight : walk (steps - 1) (if isRight then right else left) (subseed seed 2)
  _ -> []
 where
  isBranch subtree = case subtree of
    Or _ _ -> True
    _      -> False

--- The sketches that are one step smaller, the boldest first.
shrinks :: Sketch -> [Sketch]
shrinks (Whole n) = map Whole ([negate n | n < 0] ++ towards 0 n)
shrinks (Letter code)
  | code == ord 'a' = []
  | code <= 32      = [Letter (ord 'a')]
  | otherwise       = map Letter (ord 'a' : filter (\other -> other < 0xd800 || other > 0xdfff) (towards 32 code))
shrinks (Items items) = map Items (shorter items ++ eachShrunk shrinks items)
shrinks (Turns turns) = map Turns (shorter turns ++ eachShrunk (\isRight -> [False | isRight]) turns)
shrinks sketch@(Built which position fields) =
  filter isSimpler (map (least which) (finite which))
    ++ concatMap sameType fields
    ++ map (Built which position) (eachShrunk shrinks fields)
  where
    isSimpler other@(Built _ otherPosition _) = (weight other, otherPosition) < (weight sketch, position)
    sameType part = case part of
      Built other _ inner -> if typeName other == typeName which then [part] else concatMap sameType inner
      Items items         -> concatMap sameType items
      _                   -> []

least :: Variants -> Variant -> Sketch
least which (position, forms) = Built which position (map leastOf forms)
  where
    leastOf Numeral           = Whole 0
    leastOf Character         = Letter (ord 'a')
    leastOf (ListOf _)        = Items []
    leastOf (Walk _)          = Turns []
    leastOf (Algebraic inner) = least inner (head (shallowest inner))

weight :: Sketch -> Int
weight sketch = case sketch of
  Built _ _ fields -> foldr ((+) . weight) 1 fields
  Items items      -> foldr ((+) . weight) 1 items
  _                -> 1

-- Numbers from the goal on, ever closer to `n`.
towards :: Int -> Int -> [Int]
towards goal n = [n - step | step <- nub (halves distance ++ [2 * signum distance | abs distance > 2])]
  where distance = n - goal

halves :: Int -> [Int]
halves = takeWhile (/= 0) . iterate (`quot` 2)

-- The list without all its elements, without each half, and so on down to each element.
shorter :: [a] -> [[a]]
shorter items = [take start items ++ drop (start + size) items | size <- halves count, start <- [0, size .. count - size]]
  where count = length items

eachShrunk :: (a -> [a]) -> [a] -> [[a]]
eachShrunk _      []             = []
eachShrunk shrink (first : rest) = map (: rest) (shrink first) ++ map (first :) (eachShrunk shrink rest)
