--- The defined parts of results, which may be endless, undefined in places, and not deterministic.
---
--- Two expressions are equivalent if they have the same parts. The parts of each are read off its own evaluation, and
--- then sought in the other. So a bound on the reading can hide a difference, but never makes one up.

module Test.Prop.Parts
  ( Shape, Part, Reading (..), Digest (..), constructorShape, intShape, floatShape, charShape
  , smallParts, largeParts, digests, missingPart, isUndefined, describePart
  ) where

import Control.Search.SearchTree (SearchTree (..), someSearchTree)
import Data.List (last, mapAccumL, nub, sort, sum)
import System.IO.Unsafe (isVar)
import Test.Prop (valuesOf)
import Test.Prop.Inputs (applied)

--- A value of any type, as lazy as the value itself.
data Shape = Shape Label [Shape]

-- A constructor has its name and its arity.
data Label = Undefined | Constructor String Int | AnInt Int | AFloat Float | AChar Char
  deriving (Eq, Ord)

--- The first labels of a shape, breadth first. What is `Undefined` has no fields, and all after the end is undefined.
type Part = [Label]

--- Whether a part has no constructor or literal.
isUndefined :: Part -> Bool
isUndefined = all (== Undefined)

--- The shape of a constructor, given its name and the shapes of its fields.
constructorShape :: String -> [Shape] -> Shape
constructorShape name fields = Shape (Constructor name (length fields)) fields

--- The shape of an integer, which is undefined if that is.
intShape :: Int -> Shape
intShape n = n `seq` Shape (AnInt n) []

--- The shape of a float, which is undefined if that is.
floatShape :: Float -> Shape
floatShape x = x `seq` Shape (AFloat x) []

--- The shape of a character, which is undefined if that is.
charShape :: Char -> Shape
charShape c = c `seq` Shape (AChar c) []

-- An unbound variable stands for all literals. Two of them suffice to tell it from a constant and from another variable.
instantiate :: Label -> Bool
instantiate label = case label of
  AnInt n  | isVar n -> n =:= (0 ? 1)
  AFloat x | isVar x -> x =:= (0 ? 1)
  AChar c  | isVar c -> c =:= ('a' ? 'b')
  _                  -> True

matches :: Label -> Label -> Bool
matches wanted found = case (wanted, found) of
  (AnInt m, AnInt n)   -> m =:= n
  (AChar c, AChar d)   -> c =:= d
  (AFloat x, AFloat y) -> if isVar y then x =:= y else x == y || x /= x && y /= y
  _                    -> wanted == found

-- The shapes that are still to be read: the next ones, and the later ones in reverse.
data Queue = Queue [Shape] [Shape]

next :: Queue -> Maybe (Shape, Queue)
next (Queue (shape : front) back) = Just (shape, Queue front back)
next (Queue [] back)              = if null back then Nothing else next (Queue (reverse back) [])

enqueue :: [Shape] -> Queue -> Queue
enqueue shapes (Queue front back) = Queue front (foldl (flip (:)) back shapes)

-- What is left of a shape after a part. Fails unless the shape has that part.
after :: Part -> Shape -> Queue
after part root = follow part (Queue [root] [])
  where
    follow []               queue = queue
    follow (wanted : later) queue = case next queue of
      Just (shape, rest)
        | wanted == Undefined -> follow later rest
        | otherwise           -> case shape of Shape found fields | matches wanted found -> follow later (enqueue fields rest)

-- Evaluates the next shape, and goes on with its label and the rest.
reading :: (Shape, Queue) -> (Label -> Queue -> a) -> a
reading (Shape label fields, rest) continue | instantiate label = continue label (enqueue fields rest)

--- Some parts of a shape, and whether a bound kept others from being read.
data Reading = Reading [Part] Bool

-- The most small parts that one reading gives.
mostParts :: Int
mostParts = 1000

-- What follows a part in one branch of the search.
data Rest = Ended | CutOff | Continued
  deriving Eq

--- The parts with up to so many labels. Each search gives a part before it evaluates the next field, so that a failure
--- in its tree can be blamed on that field. A further search then starts from the same part, with the field undefined.
smallParts :: Int -> Shape -> Reading
smallParts size root = Reading (map (reverse . fst) (take mostParts found)) isBounded
  where
    found     = searches [[]]
    isBounded = any ((== CutOff) . snd) (take mostParts found) || not (null (drop mostParts found))

    searches []              = []
    searches (start : later) = walk [(Nothing, someSearchTree (extend start $! after (reverse start) root))] [] []
      where
        walk []                        []             blamed = searches (later ++ reverse blamed)
        walk []                        deeper@(_ : _) blamed = walk (reverse deeper) [] blamed
        walk ((latest, tree) : others) deeper         blamed = case (tree, latest) of
          (Value answer, _)  -> answer : walk others deeper blamed
          (Or (Value answer@(part, Continued)) right, _)
            -> answer : walk ((Just part, right) : others) deeper blamed
          (Or left right, _) -> walk others ((latest, right) : (latest, left) : deeper) blamed
          (Fail _, Just part) | (Undefined : part) `notElem` blamed
                                -> walk others deeper ((Undefined : part) : blamed)
          _                  -> walk others deeper blamed

    -- Here a part is in reverse.
    extend part queue = case next queue of
      Nothing -> (part, Ended)
      Just first
        | length part >= size -> (part, CutOff)
        | otherwise           -> (part, Continued) ? reading first (\label -> extend (label : part))

--- The parts that are whole values or have just so many labels. `patiently` may give up between fields, and at the end
--- of each branch.
largeParts :: (Queue -> Queue) -> Int -> Shape -> Reading
largeParts patiently size root = Reading found (any ((== size) . length) found)
  where
    found = valuesOf (extend 0 [] (Queue [root] []))
    extend count part queue = case nextPatiently patiently count queue of
      Just first | count < size -> reading first (\label -> (extend $! count + 1) (label : part))
      _                         -> patiently queue `seq` reverse part

-- Asks `patiently` at each of the first fields, whose cost may grow steeply, and then now and again.
nextPatiently :: (Queue -> Queue) -> Int -> Queue -> Maybe (Shape, Queue)
nextPatiently patiently count queue = next (if count < 256 || count `mod` 32 == 0 then patiently queue else queue)

--- The number of labels in a whole value, and a hash of them.
data Digest = Digest Int Int | TooLarge
  deriving (Eq, Ord)

--- A digest of each total value. It is much cheaper than a part, since no label is kept. A long integer counts as many
--- labels towards the bound, since the program itself may keep it.
digests :: (Queue -> Queue) -> Int -> Shape -> [Digest]
digests patiently bound root = valuesOf (extend 0 bound 0 (Queue [root] []))
  where
    extend :: Int -> Int -> Int -> Queue -> Digest
    extend count room hash queue = case nextPatiently patiently count queue of
      Nothing -> patiently queue `seq` Digest count hash
      Just first
        | room <= 0 -> TooLarge
        | otherwise -> reading first $ \label ->
            let room' = room - weight label
                hash' = mix hash label
            in room' `seq` hash' `seq` extend (count + 1) room' hash'
    weight label = case label of
      AnInt n | abs n > 1000000000000000000 -> 64
      _ -> 1

mix :: Int -> Label -> Int
mix hash label = case label of
  Undefined          -> hash
  Constructor name _ -> addText hash name
  AnInt n            -> add hash n
  AFloat x           -> addText hash (if x == 0 then "0" else show x)
  AChar c            -> add hash (ord c)
 where
  add :: Int -> Int -> Int
  add before n = (before * 1000003 + n) `mod` 1099511627689
  addText :: Int -> String -> Int
  addText before []         = add before 0
  addText before (c : rest) = (addText $! add before (ord c)) rest

--- A part that was read from one side and that the other side lacks, as short as can be.
missingPart :: (Part -> Part) -> [Part] -> [Part] -> Shape -> Maybe Part
missingPart patiently parts known other = case filter (not . has . patiently) candidates of
  []       -> Nothing
  part : _ -> Just (shorten part)
 where
  unknowns = sort parts `without` sort known
  -- If the other reading stopped at its bound, the parts that were read late are likely to lie just beyond that.
  candidates | length known == mostParts = take 16 (nub (filter (`elem` unknowns) parts))
             | otherwise                 = map snd (sort [(length part, part) | part <- unknowns])
  has part = not (null (valuesOf (after part other `seq` ())))
  -- The other side has all that starts one of its own parts, and most often lacks the very next label.
  shorten part
    | has (take (shared + 1) part) = shortest (shared + 1) (length part) part
    | otherwise                    = take (shared + 1) part
    where shared = foldr (max . length . takeWhile id . zipWith (==) part) 0 known
  shortest present absent part
    | absent - present <= 1  = take absent part
    | has (take middle part) = shortest middle absent part
    | otherwise              = shortest present middle part
    where middle = (present + absent) `div` 2

-- Both lists are sorted. The result has no duplicates.
without :: [Part] -> [Part] -> [Part]
without []            _     = []
without (part : rest) known = case dropWhile (< part) known of
  later@(first : _) | first == part -> without rest later
  later                             -> part : without rest (part : later)

--- A part as a report words it. Of a long one, only the last label is told.
describePart :: Part -> String
describePart part
  | length part <= 1000 = "the result " ++ showPart part
  | otherwise = "a result with " ++ showLabel (last part) [] ++ " as number " ++ show (length part)
                ++ " of its constructors and literals, breadth first"

showPart :: Part -> String
showPart part = head (level 1 part)
  where
    level :: Int -> Part -> [String]
    level count labels
      | null labels || count == 0 = replicate count "failed"
      | otherwise                 = snd (mapAccumL shown (level (sum (map arity here)) deeper) here)
      where
        here   = take count (labels ++ repeat Undefined)
        deeper = drop count labels
    arity label = case label of
      Constructor _ count -> count
      _                   -> 0
    shown fields label = (drop (arity label) fields, showLabel label (take (arity label) fields))

-- A label with the texts of its fields.
showLabel :: Label -> [String] -> String
showLabel Undefined            _      = "failed"
showLabel (Constructor name _) fields = applied name fields
showLabel (AnInt n)            _      = showsPrec 11 n ""
showLabel (AFloat x)           _      = showsPrec 11 x ""
showLabel (AChar c)            _      = show c
