-- `Show`.

--- Types whose values can be written as text. An instance defines `show` or `showsPrec`.
class Show a where
  --- The text of a value. A derived instance writes it as Curry source.
  show      :: a -> String
  --- Writes a value as the operand of an operator of this precedence, with parentheses if it needs them. 11 stands for
  --- an argument of a function.
  showsPrec :: Int -> a -> ShowS
  --- Writes a list of such values. `Char` uses it to put strings in quotes.
  showList  :: [a] -> ShowS

  show x = showsPrec 0 x ""
  showsPrec _ x rest = show x ++ rest
  showList list rest = showListWith shows list rest

--- Puts the text of a value in front of a string.
shows :: Show a => a -> ShowS
shows x = showsPrec 0 x

--- Puts a character in front of a string, with no quotes.
showChar :: Char -> ShowS
showChar c rest = c : rest

--- Puts the first string in front of the second, with no quotes.
showString :: String -> ShowS
showString text rest = text ++ rest

--- Puts parentheses around a text if the condition holds.
showParen :: Bool -> ShowS -> ShowS
showParen needed inside = if needed then \rest -> '(' : inside (')' : rest) else inside

--- Writes texts in parentheses, with commas between them.
showTuple :: [ShowS] -> ShowS
showTuple items rest = '(' : showWithCommas id items (')' : rest)

showListWith :: (a -> ShowS) -> [a] -> ShowS
showListWith _        []           rest = '[' : ']' : rest
showListWith showItem list@(_ : _) rest = '[' : showWithCommas showItem list (']' : rest)

showWithCommas :: (a -> ShowS) -> [a] -> ShowS
showWithCommas showItem (x : xs) rest = showItem x $ fcase xs of
  []    -> rest
  _ : _ -> ',' : showWithCommas showItem xs rest

instance Show a => Show [a] where
  showsPrec _ list = showList list

prim_showInt :: Int -> String
prim_showInt external

instance Show Int where
  show n = prim_showInt n
  showsPrec precedence n rest = showNumeral precedence (prim_showInt n) rest

prim_showFloat :: Float -> String
prim_showFloat external

instance Show Float where
  show x = prim_showFloat x
  showsPrec precedence x rest = showNumeral precedence (prim_showFloat x) rest

showNumeral :: Int -> String -> ShowS
showNumeral precedence numeral rest = case numeral of
  '-' : _ | precedence > 6 -> '(' : numeral ++ ')' : rest
  _                        -> numeral ++ rest

instance Show Char where
  showsPrec _ c rest = ensureNotFree c `seq` '\'' : showEscaped '\'' c ('\'' : rest)
  showList text rest = awaitString text `seq` '"' : foldr (showEscaped '"') ('"' : rest) text

-- A character as it stands between the given quotes.
showEscaped :: Char -> Char -> ShowS
showEscaped quote c rest
  | c == quote || c == '\\' = '\\' : c : rest
  | c >= ' ' && c <= '~'    = c : rest
  | c >= '\a' && c <= '\r'  = '\\' : take 1 (drop (ord c - ord '\a') "abtnvfr") ++ rest
  | c < '\a'                = '\\' : '0' : numeric
  | otherwise               = '\\' : numeric
  where
    numeric = prim_showInt (ord c) ++ case rest of
      next : _ | isDigit next -> '\\' : '&' : rest
      _                       -> rest

instance Show IOError where
  show (IOError text)     = "i/o error: " ++ text
  show (UserError text)   = "user error: " ++ text
  show (FailError text)   = "fail error: " ++ text
  show (NondetError text) = "nondet error: " ++ text
