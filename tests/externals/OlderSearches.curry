import qualified Control.AllValues as A
import qualified Control.Findall as F
import Control.Search.SearchTree.Unsafe

coin :: Int
coin = 0 ? 1

endless :: Int -> Int
endless n = n ? endless (n + 1)

none :: Int
none = failed

-- The first rule would bind an unbound argument.
describe :: Bool -> String
describe True = "true"
describe _    = "any"

-- Whether each value is a variable, and whether the two sides of each pair are the same one.
variables :: [(Bool, Bool)]
variables = [(number x /= Nothing, number x == number y) | (x, y) <- allNormalForms pairs]
  where
    number x = prim_lookupVarId $! x
    pairs = let x, y free in (x, x) ? (x, y) ? (True, y)
