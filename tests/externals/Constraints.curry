-- Each operation takes its right operand first.
import CLP.R
import CLPFD
import CLPR

pairs options holds = prim_domain [x, y] 1 3 &> holds x y &> prim_labeling options [x, y] &> (x, y) where x, y free

equals = flip prim_FD_equal

inRange x = prim_CLPR_geq 1 x & prim_CLPR_leq 4 x

main = print (pairs [Maximize 0] (\x y -> prim_FD_minus y x `equals` 2), minimumFor inRange id)
