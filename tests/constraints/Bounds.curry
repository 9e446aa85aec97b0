-- What an answer says of reals that have no value.
import CLP.R
import Control.Search.SetFunctions

wedge :: (CFloat, CFloat)
wedge = (x > 0 & y >= x & x + y <= 3) &> (x, y) where x, y free

least :: CFloat -> CFloat
least bound = minimumFor (\x -> x >= bound) id
