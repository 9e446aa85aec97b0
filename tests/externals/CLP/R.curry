-- The package clp-pakcs declares the operations of `CLPR` here again. These two have other names.
module CLP.R where

prim_minimumFor, prim_maximumFor :: (a -> Bool) -> (a -> Float) -> a
prim_minimumFor, prim_maximumFor external
