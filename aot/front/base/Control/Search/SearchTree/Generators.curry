--- Search trees of test inputs. `tadka test` uses a function `genT :: SearchTree T` for the inputs of type `T`.

module Control.Search.SearchTree.Generators
  ( (|||), genCons0, genCons1, genCons2, genCons3, genCons4, genCons5
  , genBool, genOrdering, genNat, genInt, genFloat, genChar, genList, genMaybe, genEither
  , genUnit, genPair, genTriple, genTuple4, genTuple5
  ) where

import Control.Search.SearchTree (SearchTree (..))

infixr 1 |||
infixl 4 `appliedTo`

--- The values of both trees.
(|||) :: SearchTree a -> SearchTree a -> SearchTree a
(|||) = Or

graft :: (a -> SearchTree b) -> SearchTree a -> SearchTree b
graft grow (Value x)       = grow x
graft _    (Fail depth)    = Fail depth
graft grow (Or left right) = Or (graft grow left) (graft grow right)

appliedTo :: SearchTree (a -> b) -> SearchTree a -> SearchTree b
functions `appliedTo` arguments = graft (`genCons1` arguments) functions

--- The tree of one value.
genCons0 :: a -> SearchTree a
genCons0 = Value

--- Applies a constructor to each value of a tree.
genCons1 :: (a -> b) -> SearchTree a -> SearchTree b
genCons1 make = graft (Value . make)

--- Applies a constructor of two fields to each combination of the values of two trees.
genCons2 :: (a -> b -> c) -> SearchTree a -> SearchTree b -> SearchTree c
genCons2 make a b = genCons1 make a `appliedTo` b

--- `genCons2` for three fields.
genCons3 :: (a -> b -> c -> d) -> SearchTree a -> SearchTree b -> SearchTree c -> SearchTree d
genCons3 make a b c = genCons2 make a b `appliedTo` c

--- `genCons2` for four fields.
genCons4 :: (a -> b -> c -> d -> e) -> SearchTree a -> SearchTree b -> SearchTree c -> SearchTree d -> SearchTree e
genCons4 make a b c d = genCons3 make a b c `appliedTo` d

--- `genCons2` for five fields.
genCons5 :: (a -> b -> c -> d -> e -> f)
         -> SearchTree a -> SearchTree b -> SearchTree c -> SearchTree d -> SearchTree e -> SearchTree f
genCons5 make a b c d e = genCons4 make a b c d `appliedTo` e

oneOf :: [a] -> SearchTree a
oneOf = foldr1 Or . map Value

--- `False` and `True`.
genBool :: SearchTree Bool
genBool = oneOf [False, True]

--- `LT`, `EQ` and `GT`.
genOrdering :: SearchTree Ordering
genOrdering = oneOf [LT, EQ, GT]

--- The numbers from 1.
genNat :: SearchTree Int
genNat = from 1
  where from n = Value n ||| from (2 * n) ||| from (2 * n + 1)

--- All integers, with the small ones near the root.
genInt :: SearchTree Int
genInt = Value 0 ||| genNat ||| genCons1 negate genNat

--- All multiples of 0.25.
genFloat :: SearchTree Float
genFloat = genCons1 (\quarters -> fromInt quarters / 4) genInt

--- The ASCII letters and digits.
genChar :: SearchTree Char
genChar = oneOf (concat (zipWith (\lower upper -> [lower, upper]) ['a' .. 'z'] ['A' .. 'Z']) ++ ['0' .. '9'])

--- All finite lists of the values of a tree.
genList :: SearchTree a -> SearchTree [a]
genList element = lists
  where lists = Value [] ||| genCons2 (:) element lists

--- `Nothing`, and each value of a tree under `Just`.
genMaybe :: SearchTree a -> SearchTree (Maybe a)
genMaybe inner = Value Nothing ||| genCons1 Just inner

--- The values of the first tree under `Left`, and those of the second under `Right`.
genEither :: SearchTree a -> SearchTree b -> SearchTree (Either a b)
genEither left right = genCons1 Left left ||| genCons1 Right right

--- The one value `()`.
genUnit :: SearchTree ()
genUnit = Value ()

--- All pairs of the values of two trees.
genPair :: SearchTree a -> SearchTree b -> SearchTree (a, b)
genPair = genCons2 (,)

--- All triples of the values of three trees.
genTriple :: SearchTree a -> SearchTree b -> SearchTree c -> SearchTree (a, b, c)
genTriple = genCons3 (,,)

--- All tuples of the values of four trees.
genTuple4 :: SearchTree a -> SearchTree b -> SearchTree c -> SearchTree d -> SearchTree (a, b, c, d)
genTuple4 = genCons4 (,,,)

--- All tuples of the values of five trees.
genTuple5 :: SearchTree a -> SearchTree b -> SearchTree c -> SearchTree d -> SearchTree e -> SearchTree (a, b, c, d, e)
genTuple5 = genCons5 (,,,,)
