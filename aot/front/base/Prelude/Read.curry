-- `Read`, and the lexer under it.

--- Types whose values can be parsed from text. An instance defines `readsPrec`.
class Read a where
  --- Parses a value as the operand of an operator of this precedence. It undoes `showsPrec`.
  readsPrec :: Int -> ReadS a
  --- Parses a list of such values. `Char` uses it to take strings in quotes.
  readList  :: ReadS [a]

  readList = readListWith reads

  -- These two are not exported. See Note [Left operands are read once].
  readerForms :: [ReaderForm a]
  readerForms = []

  readerKey :: ReaderKey a
  readerKey = noReaderKey

--- Each value that the start of a string can be read as, with the rest. It is `[]` if there is none.
reads :: Read a => ReadS a
reads = readsPrec 0

--- The value that a whole string stands for, but for space around it. Fails unless there is just one;
--- `Text.Read.readMaybe` gives `Nothing` then.
read :: Read a => String -> a
read text = onlyWholeParse (reads text)

onlyWholeParse :: [(a, String)] -> a
onlyWholeParse parses = case [x | (x, rest) <- parses, all isSpace rest] of
  [x] -> x
  _   -> failed

--- Lets a parser take parentheses around its text. With `True`, at least one pair must be there.
readParen :: Bool -> ReadS a -> ReadS a
readParen needed reader = if needed then enclosed else optional
  where
    optional text = (++ enclosed text) $! reader text
    enclosed text = case afterToken "(" text of
      start : _ -> parsesThenToken ")" $! optional start
      []        -> []

-- The text after a token of one punctuation mark, if that comes next.
afterToken :: String -> String -> [String]
afterToken token text = case dropWhile isSpace text of
  c : rest | [c] == token -> [rest]
  _                       -> []

-- Readers are chained through these with `$!`, so they are not fused. That would take long to compile, for lists that
-- seldom have two parses.
parsesThenToken :: String -> [(a, String)] -> [(a, String)]
parsesThenToken _     []                   = []
parsesThenToken token ((x, text) : others) = case lex text of
  [(found, rest)] | found == token -> (x, rest) : parsesThenToken token others
  _ -> parsesThenToken token others

parsesThenField :: ReadS a -> [(a -> b, String)] -> [(b, String)]
parsesThenField _     []                         = []
parsesThenField field ((partial, text) : others) = applyToParses partial (parsesThenField field others) $! field text

applyToParses :: (a -> b) -> [(b, String)] -> [(a, String)] -> [(b, String)]
applyToParses _       later []                   = later
applyToParses partial later ((x, rest) : others) = (partial x, rest) : applyToParses partial later others

readListWith :: ReadS a -> ReadS [a]
readListWith reader = readParen False (readsBrackets reader)

readsBrackets :: ReadS a -> ReadS [a]
readsBrackets reader = opening
  where
    opening text = case afterToken "[" text of
      start : _ -> closing [] start (items [] $! reader start)
      []        -> []
    closing done text others = case afterToken "]" text of
      rest : _ -> (reverse done, rest) : others
      []       -> others
    items _    []                   = []
    items done ((x, text) : others) = closing (x : done) text $ case afterToken "," text of
      start : _ -> (++ items done others) $! (items (x : done) $! reader start)
      []        -> items done others

instance Read a => Read [a] where
  readsPrec _ = readList
  readerForms = listForms readerForms

-- An instance that has forms keeps the default `readList`.
listForms :: Read a => [ReaderForm a] -> [ReaderForm [a]]
listForms elementForms = if null elementForms then [] else [PlainForm 11 (readsBrackets reads)]

instance Read Int where
  readsPrec _ = readsSigned (\token -> [digitsValue 10 token | not (null token) && all isDigit token])

prim_readFloat :: String -> Float
prim_readFloat external

instance Read Float where
  readsPrec _ = readsSigned floatOfToken

floatOfToken :: String -> [Float]
floatOfToken token = case token of
  "Infinity"        -> [1.0 / 0.0]
  "NaN"             -> [0.0 / 0.0]
  c : _ | isDigit c -> [prim_readFloat (groundString token)]
  _                 -> []

readsSigned :: Num a => (String -> [a]) -> ReadS a
readsSigned valueOfToken = readParen False (\text -> concatMap signed (lex text))
  where
    signed (token, rest)
      | token == "-" = [(negate x, end) | (digits, end) <- lex rest, x <- valueOfToken digits]
      | otherwise    = [(x, rest) | x <- valueOfToken token]

-- A long numeral is taken in halves, since a digit at a time would take quadratic time.
digitsValue :: Int -> String -> Int
digitsValue radix numeral = ofFirst (length numeral) numeral
  where
    ofFirst :: Int -> String -> Int
    ofFirst count digits
      | count <= 64 = from 0 count digits
      | otherwise   = let low = count `quot` 2 in
                      ofFirst (count - low) digits * power low + ofFirst low (drop (count - low) digits)
    from :: Int -> Int -> String -> Int
    from value count digits = value `seq` case digits of
      c : cs | count > 0 -> from (radix * value + digitValue c) (count - 1) cs
      _                  -> value
    power :: Int -> Int
    power n = if n == 0 then 1 else let root = power (n `quot` 2) in root * root * (if n `rem` 2 == 0 then 1 else radix)

-- As many digits as there are, and at least one.
readsDigits :: Int -> (Char -> Bool) -> ReadS Int
readsDigits radix isRadixDigit text = case span isRadixDigit text of
  (digits, rest) -> [(digitsValue radix digits, rest) | not (null digits)]

instance Read Char where
  readsPrec _ = readParen False (\text -> readsCharLiteral (dropWhile isSpace text))
  readList text =
    readParen False (\start -> readsStringLiteral (dropWhile isSpace start)) text ++ readListWith reads text

readsCharLiteral :: ReadS Char
readsCharLiteral text = case text of
  '\'' : '\\' : escape -> [(c, rest) | (c, '\'' : rest) <- readsEscape escape]
  '\'' : c : '\'' : rest | c /= '\'' -> [(c, rest)]
  _                    -> []

readsStringLiteral :: ReadS String
readsStringLiteral text = case text of
  '"' : inside -> from [] inside
  _            -> []
 where
  from done remaining = case remaining of
    []                         -> []
    '"' : rest                 -> [(reverse done, rest)]
    '\\' : '&' : rest          -> from done rest
    '\\' : c : gap | isSpace c -> concatMap (from done) (afterToken "\\" gap)
    '\\' : escape              -> case readsEscape escape of
      (c, rest) : _ -> from (c : done) rest
      []            -> []
    c : rest                   -> from (c : done) rest

-- What follows a backslash.
readsEscape :: ReadS Char
readsEscape text = case text of
  '^' : c : rest | c >= '@' && c <= '_' -> [(chr (ord c - ord '@'), rest)]
  'o' : digits -> character (readsDigits 8 isOctDigit digits)
  'x' : digits -> character (readsDigits 16 isHexDigit digits)
  c : rest
    | isDigit c -> character (readsDigits 10 isDigit text)
    | isUpper c -> take 1 [(named, drop (length name) text) | (name, named) <- controlNames, begins name]
    | otherwise -> [(meant, rest) | (letter, meant) <- zip "abtnvfr\\\"'" "\a\b\t\n\v\f\r\\\"'", letter == c]
  [] -> []
 where
  begins name = take (length name) text == name
  character parses = [(chr code, rest) | (code, rest) <- parses, code <= ord maxBound]

-- `SOH` comes before `SO`, so the longer name wins.
controlNames :: [(String, Char)]
controlNames = ("DEL", '\127') : zip (words (low ++ " " ++ high)) ['\0' .. ' ']
  where
    low  = "NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI"
    high = "DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US SP"

--- Skips space, and splits off one token of Curry. It gives `[("", "")]` at the end, and `[]` if no token starts there.
lex :: ReadS String
lex text = case text of
  [] -> [("", "")]
  c : cs
    | isSpace c             -> lex cs
    | c == '\''             -> if null (readsCharLiteral text) then [] else [lexQuoted c cs]
    | c == '"'              -> if null (readsStringLiteral text) then [] else [lexQuoted c cs]
    | c `elem` ",;()[]{}_`" -> [([c], cs)]
    | isDigit c             -> [lexNumeral text]
    | isSymbolChar c        -> [span isSymbolChar text]
    | isNameChar c          -> [span isNameChar text]
    | otherwise             -> []

isSymbolChar :: Char -> Bool
isSymbolChar c = not (isAlphaNum c) && c `elem` "!@#$%&*+./<=>?\\^|:-~"

isNameChar :: Char -> Bool
isNameChar c = isAlphaNum c || c == '_' || c == '\'' || c > '\160' && not (isWideSpace c)

-- Splits after the closing quote of a literal that is known to be well formed.
lexQuoted :: Char -> String -> (String, String)
lexQuoted quote inside = from [quote] inside
  where
    from done text = case text of
      '\\' : '^' : c : rest      -> from (c : '^' : '\\' : done) rest
      '\\' : c : gap | isSpace c -> case span isSpace gap of
        (spaces, rest) -> from ('\\' : reverseOnto spaces (c : '\\' : done)) (drop 1 rest)
      '\\' : c : rest            -> from (c : '\\' : done) rest
      c : rest
        | c == quote -> (reverse (c : done), rest)
        | otherwise  -> from (c : done) rest
      []                         -> failed

lexNumeral :: String -> (String, String)
lexNumeral text = (whole ++ fraction ++ power, rest)
  where
    (whole, afterWhole)       = span isDigit text
    (fraction, afterFraction) = case afterWhole of
      '.' : digits@(c : _) | isDigit c -> digitsAfter "." digits
      _ -> ("", afterWhole)
    (power, rest)             = case afterFraction of
      e : digits@(c : _)        | e `elem` "eE" && isDigit c -> digitsAfter [e] digits
      e : sign : digits@(c : _) | e `elem` "eE" && sign `elem` "+-" && isDigit c -> digitsAfter [e, sign] digits
      _ -> ("", afterFraction)
    digitsAfter prefix remaining = let (digits, end) = span isDigit remaining in (prefix ++ digits, end)
