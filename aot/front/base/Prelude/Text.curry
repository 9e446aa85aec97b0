-- Characters and strings.

prim_ord :: Char -> Int
prim_ord external

prim_chr :: Int -> Char
prim_chr external

ord :: Char -> Int
ord c = prim_ord c

chr :: Int -> Char
chr code = prim_chr code

isUpper :: Char -> Bool
isUpper c = c >= 'A' && c <= 'Z'

isLower :: Char -> Bool
isLower c = c >= 'a' && c <= 'z'

isAlpha :: Char -> Bool
isAlpha c = isLower c || isUpper c

isDigit :: Char -> Bool
isDigit c = c >= '0' && c <= '9'

isAlphaNum :: Char -> Bool
isAlphaNum c = isAlpha c || isDigit c

isBinDigit :: Char -> Bool
isBinDigit c = c == '0' || c == '1'

isOctDigit :: Char -> Bool
isOctDigit c = c >= '0' && c <= '7'

isHexDigit :: Char -> Bool
isHexDigit c = isDigit c || c >= 'A' && c <= 'F' || c >= 'a' && c <= 'f'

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

lines :: String -> [String]
lines []           = []
lines text@(_ : _) = let (line, rest) = splitLine text in line : lines rest

splitLine :: String -> (String, String)
splitLine [] = ([], [])
splitLine (c : cs)
  | c == '\n' = ([], cs)
  | otherwise = let (line, rest) = splitLine cs in (c : line, rest)

words :: String -> [String]
words text = fcase dropWhile isSpace text of
  []            -> []
  start@(_ : _) -> let (word, rest) = break isSpace start in word : words rest

unlines :: [String] -> String
unlines []            = []
unlines (line : rest) = line ++ '\n' : unlines rest

unwords :: [String] -> String
unwords []                    = []
unwords [word]                = word
unwords (word : rest@(_ : _)) = word ++ ' ' : unwords rest

eqString :: String -> String -> Bool
eqString left right = left == right

-- The string once it is in ground normal form, as a primitive needs it.
groundString :: String -> String
groundString text = awaitString text `seq` text

awaitString :: String -> ()
awaitString text = case text of
  []     -> ()
  c : cs -> ensureNotFree c `seq` awaitString cs
