-- Linear constraints over reals.
{-# OPTIONS_FRONTEND -Wno-overlapping #-}
import CLP.R

celsius :: CFloat -> CFloat -> Bool
celsius c f = f =:= c * 1.8 + 32

-- What is left of a debt after some years at a quarter of interest.
debt :: CFloat -> CFloat -> CFloat -> CFloat -> Bool
debt years owed _    left | years =:= 0 = left =:= owed
debt years owed paid left | years >= 1  = debt (years - 1) (owed * 1.25 - paid) paid left

mix :: (CFloat, CFloat)
mix = maximumFor (\(a, b) -> a >= 0 & b >= 0 & a + b <= 4 & a + 3 * b <= 6) (\(a, b) -> 2 * a + 3 * b)

open :: CFloat
open = minimumFor (\x -> x > 1) id

endless :: CFloat
endless = maximumFor (\x -> x >= 1) id

same :: CFloat -> CFloat
same x = x
