-- Calls from a program that embeds this one, and calls back to it.

prim_hostRequest :: (String, [AnyTerm])
prim_hostRequest external

prim_callHost :: String -> [AnyTerm] -> a
prim_callHost external

-- An exported function that needs nothing but `Data` of a type is called at this one.
instance Data AnyTerm where
  x === y = prim_sameShape x y && all fieldsAgree [0 .. prim_fieldCount x - 1]
    where fieldsAgree index = (termField x index :: AnyTerm) === termField y index
  aValue = error "`aValue` needs a type, which an exported function does not have"

-- Each export has its name, its number of arguments, whether it gives an action, and its value.
answerHost :: [(String, Int, Bool, () -> AnyTerm)] -> AnyTerm
answerHost exports = case prim_hostRequest of
  (wanted, arguments) -> case [export | export@(name, _, _, _) <- exports, name == wanted] of
    [] -> error ("the artifact exports no function `" ++ wanted ++ "`")
    (_, arity, isAction, function) : _
      | arity /= length arguments ->
          error ("`" ++ wanted ++ "` takes " ++ counted arity ++ ", but was given " ++ show (length arguments))
      | isAction  -> case runIO (coerceTerm result) () of Done value -> value
      | otherwise -> result
      where result = foldl coerceTerm (function ()) arguments
  where
    counted :: Int -> String
    counted number = show number ++ if number == 1 then " argument" else " arguments"

hostFunction :: String -> [AnyTerm] -> a
hostFunction name arguments = prim_callHost (groundString name) (groundNormalForm arguments)

hostAction :: String -> [AnyTerm] -> IO a
hostAction name arguments = IO (\_ -> finish (hostFunction name arguments))
