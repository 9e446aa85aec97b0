-- A pattern may call a function, which then runs backwards to take the argument apart.

lastOf :: Data a => [a] -> a
lastOf (_ ++ [x]) = x

-- Each element that occurs twice.
duplicate :: Data a => [a] -> a
duplicate (_ ++ [x] ++ _ ++ [x] ++ _) = x

-- Each way to read a text as `key=value`.
setting :: String -> (String, String)
setting (key ++ "=" ++ value) = (key, value)

main :: (Int, Char, (String, String))
main = (lastOf [1, 2, 3], duplicate "curry", setting "path=a=b")
