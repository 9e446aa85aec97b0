-- Declares the external operations of the package `searchtree-unsafe`.

module Control.Search.SearchTree.Unsafe where

allNormalForms :: a -> [a]
allNormalForms external

prim_lookupVarId :: a -> Maybe Int
prim_lookupVarId external
