-- Characters and strings.

prim_ord :: Char -> Int
prim_ord external

prim_chr :: Int -> Char
prim_chr external

--- The Unicode code of a character.
ord :: Char -> Int
ord c = prim_ord c

--- The character with a Unicode code. A number out of range gives the nearest character.
chr :: Int -> Char
chr code = prim_chr code

--- Whether it is one of `A` to `Z`. Letters beyond ASCII do not count.
isUpper :: Char -> Bool
isUpper c = c >= 'A' && c <= 'Z'

--- Whether it is one of `a` to `z`. Letters beyond ASCII do not count.
isLower :: Char -> Bool
isLower c = c >= 'a' && c <= 'z'

--- Whether it is an ASCII letter.
isAlpha :: Char -> Bool
isAlpha c = isLower c || isUpper c

--- Whether it is one of `0` to `9`.
isDigit :: Char -> Bool
isDigit c = c >= '0' && c <= '9'

--- Whether it is an ASCII letter or digit.
isAlphaNum :: Char -> Bool
isAlphaNum c = isAlpha c || isDigit c

--- Whether it is `0` or `1`.
isBinDigit :: Char -> Bool
isBinDigit c = c == '0' || c == '1'

--- Whether it is one of `0` to `7`.
isOctDigit :: Char -> Bool
isOctDigit c = c >= '0' && c <= '7'

--- Whether it is a digit, or one of `a` to `f` in either case.
isHexDigit :: Char -> Bool
isHexDigit c = isDigit c || c >= 'A' && c <= 'F' || c >= 'a' && c <= 'f'

--- Whether it is a blank, one of `\t\n\v\f\r`, or one of a few spaces of Unicode, such as U+00A0.
isSpace :: Char -> Bool
isSpace c
  | c <= ' '   = c == ' ' || c >= '\t' && c <= '\r'
  | c < '\160' = False
  | otherwise  = isWideSpace c

isWideSpace :: Char -> Bool
isWideSpace c =
  c == '\xA0' || c == '\x1680' || c == '\x180E' || c == '\x2000' || c == '\x202F' || c == '\x205F' || c == '\x3000'

-- The value of a hexadecimal digit.
digitValue :: Char -> Int
digitValue c
  | c <= '9'  = ord c - ord '0'
  | c <= 'F'  = ord c - ord 'A' + 10
  | otherwise = ord c - ord 'a' + 10

--- Splits a string at its newlines. A final newline starts no further line, and a carriage return stays.
lines :: String -> [String]
lines []           = []
lines text@(_ : _) = let (line, rest) = splitLine text in line : lines rest

splitLine :: String -> (String, String)
splitLine [] = ([], [])
splitLine (c : cs)
  | c == '\n' = ([], cs)
  | otherwise = let (line, rest) = splitLine cs in (c : line, rest)

--- The runs of characters that are no space.
words :: String -> [String]
words text = fcase dropWhile isSpace text of
  []            -> []
  start@(_ : _) -> let (word, rest) = break isSpace start in word : words rest

--- Joins strings, with a newline after each.
unlines :: [String] -> String
unlines []            = []
unlines (line : rest) = line ++ '\n' : unlines rest

--- Joins strings, with a blank between each two.
unwords :: [String] -> String
unwords []                    = []
unwords [word]                = word
unwords (word : rest@(_ : _)) = word ++ ' ' : unwords rest

--- `==` for strings only.
eqString :: String -> String -> Bool
eqString left right = left == right

-- The string once it is in ground normal form, as a primitive needs it.
groundString :: String -> String
groundString text = awaitString text `seq` text

awaitString :: String -> ()
awaitString text = case text of
  []     -> ()
  c : cs -> ensureNotFree c `seq` awaitString cs
