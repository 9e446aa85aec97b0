-- Calls from a program that embeds this one, and calls back to it.

prim_callHost :: String -> [AnyTerm] -> a
prim_callHost external

-- An exported function that needs nothing but `Data` of a type is called at this one.
instance Data AnyTerm where
  x === y = prim_sameShape x y && all fieldsAgree [0 .. prim_fieldCount x - 1]
    where fieldsAgree index = (termField x index :: AnyTerm) === termField y index
  aValue = error "`aValue` needs a type, which an exported function does not have"

-- The position of the export that the host asks for, given the names of all and their numbers of arguments.
exportNumber :: [String] -> [Int] -> (String, [AnyTerm]) -> Int
exportNumber names arities (wanted, arguments) = search 0 names arities
  where
    search :: Int -> [String] -> [Int] -> Int
    search number others counts = case (others, counts) of
      (name : laterNames, arity : laterCounts)
        | name /= wanted            -> search (number + 1) laterNames laterCounts
        | arity == length arguments -> number
        | otherwise -> error ("`" ++ wanted ++ "` takes " ++ counted arity ++ ", but was given " ++ show (length arguments))
      _ -> error ("the artifact exports no function `" ++ wanted ++ "`")

    counted :: Int -> String
    counted number = show number ++ if number == 1 then " argument" else " arguments"

hostFunction :: String -> [AnyTerm] -> a
hostFunction name arguments = prim_callHost (groundString name) (groundNormalForm arguments)

hostAction :: String -> [AnyTerm] -> IO a
hostAction name arguments = IO (\_ -> finish (hostFunction name arguments))
