-- The external operations that the package clp-pakcs declares in this module.
module CLPR where

prim_CLPR_plus, prim_CLPR_minus, prim_CLPR_times, prim_CLPR_div :: Float -> Float -> Float
prim_CLPR_le, prim_CLPR_leq, prim_CLPR_ge, prim_CLPR_geq :: Float -> Float -> Bool
prim_CLPR_i2f :: Int -> Float
minimumFor, maximumFor :: (a -> Bool) -> (a -> Float) -> a
prim_CLPR_plus, prim_CLPR_minus, prim_CLPR_times, prim_CLPR_div external
prim_CLPR_le, prim_CLPR_leq, prim_CLPR_ge, prim_CLPR_geq, prim_CLPR_i2f, minimumFor, maximumFor external
