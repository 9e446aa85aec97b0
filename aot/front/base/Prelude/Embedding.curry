-- Calls from a program that embeds this one, and calls back to it.

prim_callHost :: String -> [AnyTerm] -> a
prim_callHost external

-- An exported function that needs nothing but `Data` of a type is called at this one.
instance Data AnyTerm where
  x === y = prim_sameShape x y && all fieldsAgree [0 .. prim_fieldCount x - 1]
    where fieldsAgree index = (termField x index :: AnyTerm) === termField y index
  aValue = error "`aValue` needs a type, which an exported function does not have"

hostFunction :: String -> [AnyTerm] -> a
hostFunction name arguments = prim_callHost (groundString name) (groundNormalForm arguments)

hostAction :: String -> [AnyTerm] -> IO a
hostAction name arguments = IO (\_ -> finish (hostFunction name arguments))
