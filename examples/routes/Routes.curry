-- Routes over roads that the embedding program knows. routes.c and routes.py call this.

neighbours :: String -> [(String, Int)]
neighbours external

-- The towns on a way with no loop, and its length.
route :: String -> String -> ([String], Int)
route start goal = from [] start
  where
    from seen town
      | town == goal = ([town], 0)
      | otherwise    = onward (anyOf (neighbours town))
      where
        onward (next, length) | next `notElem` seen = case from (town : seen) next of
          (towns, rest) -> (town : towns, length + rest)

-- Drives on for ever.
wander :: String -> ([String], Int)
wander town = wander $!! fst (head (neighbours town))
