{-# OPTIONS_FRONTEND -F --pgmF=currypp --optF=defaultrules #-}
import Test.Prop

toss :: Bool -> DET Bool
toss b = b ? not b

-- The other properties see only its first value.
tossIsCut :: Prop
tossIsCut = toss True -=- True

-- The choice lies beyond all inputs.
far :: Int -> DET Int
far n = if n < 1000 then far (n + 1) else 0 ? 1

member :: Data a => a -> [a] -> DET Bool
member x (_ ++ [x] ++ _) = True
member'default _ _ = False

data Side = Heads | Tails

element :: [Side] -> DET Side
element sides = anyOf sides

root :: Int -> DET Int
root n = if n >= 0 then 1 ? 1 else 1 ? -1

root'pre :: Int -> Bool
root'pre n = n >= 0
