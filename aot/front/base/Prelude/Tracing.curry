-- What a program that is compiled for tracing calls.

prim_trace :: String -> String -> [AnyTerm] -> ()
prim_trace external

traceCall :: String -> [AnyTerm] -> ()
traceCall name arguments = prim_trace (groundString "call: ") (groundString name) arguments

traceMismatch :: String -> [AnyTerm] -> ()
traceMismatch name arguments = prim_trace (groundString "no match: ") (groundString name) arguments

-- A mark records that a rule has applied to one call. Backtracking does not undo it.
newMark :: () -> String
newMark _ = prim_writeGlobal counter number `seq` groundString (counter ++ show number)
  where
    counter = groundString "tadka:mark:"
    number :: Int
    number = case prim_readGlobal counter of
      previous : _ -> previous + 1
      []           -> 0

setMark :: String -> ()
setMark mark = prim_writeGlobal mark ()

isUnmarked :: String -> Bool
isUnmarked mark = null (prim_readGlobal mark :: [()])
