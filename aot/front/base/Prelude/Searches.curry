-- Inner searches, as the Control.Search modules use them.

external data InnerSearch _

prim_newSearch :: Int -> (() -> a) -> InnerSearch a
prim_newSearch external

prim_advance :: InnerSearch a -> b -> (Int, a)
prim_advance external

prim_adopt :: a -> a
prim_adopt external

prim_isMarked :: a -> Bool
prim_isMarked external

prim_markNormal :: a -> Bool
prim_markNormal external

-- The modes of a search. They differ in what they do with an unevaluated expression from outside.
askingSearch, copyingSearch, rewritingSearch, treeSearch :: Int
askingSearch    = 0
copyingSearch   = 1
rewritingSearch = 2
treeSearch      = 3

-- Evaluates what the search asks for, until it has come to an answer (1), a choice (2) or the end (0).
advanceSearch :: InnerSearch a -> b -> (Int, a)
advanceSearch search wanted = case prim_advance search wanted of
  result@(reason, payload)
    | reason < 3  -> result
    | reason == 3 -> payload `seq` advanceSearch search wanted
    | otherwise   -> ensureNotFree payload `seq` advanceSearch search wanted

-- `normalize`, which passes by the parts that are marked as normal forms.
normalizeNew :: a -> Bool
normalizeNew x = if prim_isUnbound x || prim_isMarked x then True else eachField normalizeNew x

-- The same, and marks the term. So a function that builds on its own results takes no longer than with no search.
settle :: a -> Bool
settle x = if prim_isUnbound x || prim_markNormal x then True else normalizeNew x `seq` prim_markNormal x

-- What the optimizer puts around the values of a set function that needs no search.
normalizeEach :: [a] -> [a]
normalizeEach values = case values of
  []           -> []
  value : more -> settle value `seq` value : normalizeEach more

searchNormalForms :: Int -> (() -> a) -> InnerSearch a
searchNormalForms mode goal = prim_newSearch mode (\unit -> let value = goal unit in normalizeNew value `seq` value)

searchAll :: Int -> (() -> a) -> [a]
searchAll mode goal = from (searchNormalForms mode goal) 0
  where
    from :: InnerSearch a -> Int -> [a]
    from search index = case advanceSearch search index of
      (reason, answer) -> if reason == 0 then [] else answer : from search (index + 1)

searchFirst :: Int -> (() -> a) -> Maybe a
searchFirst mode goal = case advanceSearch (searchNormalForms mode goal) (-1 :: Int) of
  (reason, answer) -> if reason == 0 then Nothing else Just answer
