-- Compiles n formulas for a stack machine, improves the code by rules, and runs it. Default rules stand for "no other rule
-- applies", and a functional pattern looks a name up.

{-# OPTIONS_FRONTEND -F --pgmF=currypp --optF=defaultrules -Wno-overlapping #-}

data Expr = Number Int | Name String | Apply String Expr Expr

data Instruction = Push Int | Load String | Plus | Times | Duplicate | Increase Int

operator :: String -> Instruction
operator "plus" = Plus
operator'default _ = Times

compile :: Expr -> [Instruction] -> [Instruction]
compile (Number k)       later = Push k : later
compile (Name name)      later = Load name : later
compile (Apply name a b) later = compile a (compile b (operator name : later))

-- Puts an instruction before code that is improved already.
before :: Instruction -> [Instruction] -> [Instruction]
before (Push j)     (Increase k : code)     = before (Push (j + k)) code
before (Push j)     (Push k : Times : code) = before (Push (j * k)) code
before (Push k)     (Plus : code)           = before (Increase k) code
before (Push 1)     (Times : code)          = code
before (Increase j) (Increase k : code)     = before (Increase (j + k)) code
before (Load name)  (Load name : code)      = Load name : Duplicate : code
before'default instruction code = instruction : code

valueOf :: String -> [(String, Int)] -> DET Int
valueOf name (_ ++ [(name, value)] ++ _) = value
valueOf'default _ _ = 0

run :: [(String, Int)] -> [Instruction] -> [Int] -> Int
run _     []                   [result] = result
run names (instruction : code) stack    = run names code $! step instruction stack
  where
    step (Push k)     values         = k : values
    step (Load name)  values         = valueOf name names : values
    step Plus         (b : a : rest) = (a + b) `mod` 1009 : rest
    step Times        (b : a : rest) = a * b `mod` 1009 : rest
    step Duplicate    (a : rest)     = a : a : rest
    step (Increase k) (a : rest)     = (a + k) `mod` 1009 : rest

formula :: Int -> Int -> Expr
formula depth seed
  | depth > 0 = Apply (if seed `mod` 7 < 4 then "plus" else "times") left right
  | kind < 4  = Number kind
  | otherwise = Name (["width", "height", "weight", "depth"] !! (kind - 4))
  where
    kind  = seed `mod` 8
    left  = formula (depth - 1) ((seed * 48271 + 11) `mod` 2147483647)
    right = formula (depth - 1) ((seed * 16807 + 7) `mod` 2147483647)

bench :: Int -> Int
bench n | answer `mod` 53 == 0 = answer
  where
    seed   = anyOf [1 .. n]
    code   = foldr before [] (compile (formula 7 seed) [])
    answer = 1000000 * seed + 1000 * length code + run [("width", 3), ("height", 5), ("weight", seed)] code []

main :: Int
main = bench 1
