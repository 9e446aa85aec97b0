-- The external operations that the package clp-pakcs declares in this module, and the types that they take.
module CLPFD where

data Constraint
  = FDEqual Int Int | FDNotEqual Int Int | FDGreater Int Int | FDGreaterOrEqual Int Int | FDLess Int Int
  | FDLessOrEqual Int Int | FDNeg Constraint | FDAnd Constraint Constraint | FDOr Constraint Constraint
  | FDImply Constraint Constraint | FDEquiv Constraint Constraint

data LabelingOption
  = LeftMost | FirstFail | FirstFailConstrained | Min | Max | Step | Enum | Bisect | Up | Down | All
  | Minimize Int | Maximize Int | Assumptions Int | RandomVariable Int | RandomValue Int

prim_domain :: [Int] -> Int -> Int -> Bool
prim_FD_plus, prim_FD_minus, prim_FD_times :: Int -> Int -> Int
prim_FD_equal, prim_FD_notequal, prim_FD_le, prim_FD_leq, prim_FD_ge, prim_FD_geq :: Int -> Int -> Bool
prim_allDifferent :: [Int] -> Bool
prim_sum :: [Int] -> (Int -> Int -> Bool) -> Int -> Bool
prim_scalarProduct :: [Int] -> [Int] -> (Int -> Int -> Bool) -> Int -> Bool
prim_count :: Int -> [Int] -> (Int -> Int -> Bool) -> Int -> Bool
prim_solve_reify :: Constraint -> Bool
prim_indomain :: Int -> Bool
prim_labeling :: [LabelingOption] -> [Int] -> Bool
prim_domain, prim_FD_plus, prim_FD_minus, prim_FD_times external
prim_FD_equal, prim_FD_notequal, prim_FD_le, prim_FD_leq, prim_FD_ge, prim_FD_geq external
prim_allDifferent, prim_sum, prim_scalarProduct, prim_count, prim_solve_reify, prim_indomain, prim_labeling external
