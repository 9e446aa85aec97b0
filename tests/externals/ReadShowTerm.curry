-- Declares the external operations of the package `read-legacy`.

module ReadShowTerm where

prim_showTerm :: _ -> String
prim_showTerm external

prim_readsUnqualifiedTerm :: [String] -> String -> [(_, String)]
prim_readsUnqualifiedTerm external
