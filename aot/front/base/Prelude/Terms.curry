-- Showing, reading and comparing values of any type by their structure, for `System.IO.Unsafe` and `ReadShowTerm`.

prim_shapeKind, prim_shapeRank, prim_variableNumber :: a -> Int
prim_shapeKind external
prim_shapeRank external
prim_variableNumber external

prim_shapeName :: a -> String
prim_shapeName external

prim_findShape :: String -> String -> [a]
prim_findShape external

-- The machine checks each value where it is used, so a wrong type ends in an error.
coerceTerm :: a -> b
coerceTerm x = termField (Done x) 0

-- The outermost layer of a value.
data TermView
  = VariableView Int
  | ConstructorView Int [AnyTerm]
  | IntView Int
  | CharView Char
  | FloatView Float
  | OpaqueView String

-- Stands for a value of unknown type.
external data AnyTerm

viewTerm :: a -> TermView
viewTerm x
  | prim_isUnbound x = VariableView (prim_variableNumber x)
  | otherwise        = case prim_shapeKind x of
      0 -> ConstructorView (prim_shapeRank x) (map (termField x) [0 .. prim_fieldCount x - 1])
      1 -> IntView (coerceTerm x)
      2 -> CharView (coerceTerm x)
      3 -> FloatView (coerceTerm x)
      4 -> OpaqueView "<function>"
      5 -> OpaqueView "<reference>"
      _ -> viewTerm (termField x 0 :: AnyTerm)

-- Whether it is a text, a byte string or a vector. Its first field is then the list of its items.
isPackedTerm :: a -> Bool
isPackedTerm x = not (prim_isUnbound x) && prim_shapeKind x == 6

isGroundTerm :: a -> Bool
isGroundTerm x = case viewTerm x of
  VariableView _           -> False
  ConstructorView _ fields -> all isGroundTerm fields
  _                        -> True

compareTerms :: a -> a -> Ordering
compareTerms x y = case (viewTerm x, viewTerm y) of
  (VariableView m, VariableView n) -> compare m n
  (VariableView _, _) -> LT
  (_, VariableView _) -> GT
  (ConstructorView m xs, ConstructorView n ys) -> mconcat (compare m n : zipWith compareTerms xs ys)
  (IntView m, IntView n) -> compare m n
  (CharView c, CharView d) -> compare c d
  (FloatView u, FloatView v) -> compare u v
  _ -> error "functions and references cannot be compared"

showsTerm :: a -> ShowS
showsTerm x rest = if isPackedTerm x then showsTerm (termField x 0 :: AnyTerm) rest else case viewTerm x of
  VariableView number      -> '_' : shows number rest
  IntView n                -> showsPrec 11 n rest
  CharView c               -> shows c rest
  FloatView u              -> showsPrec 11 u rest
  OpaqueView text          -> text ++ rest
  ConstructorView _ fields -> case prim_shapeName x of
    ":"           -> showsListTerm (coerceTerm x) rest
    '(' : ',' : _ -> showTuple (map showsTerm fields) rest
    name
      | null fields -> name ++ rest
      | otherwise -> '(' : name ++ foldr (\field later -> ' ' : showsTerm field later) (')' : rest) fields

showsListTerm :: [AnyTerm] -> ShowS
showsListTerm list rest
  | hasUnboundEnd list  = cells list rest
  | all isCharTerm list = shows (coerceTerm list :: String) rest
  | otherwise           = showListWith showsTerm list rest
  where
    hasUnboundEnd items = prim_isUnbound items || not (null items) && hasUnboundEnd (tail items)
    isCharTerm item = not (prim_isUnbound item) && prim_shapeKind item == 2
    cells items later
      | prim_isUnbound items = showsTerm items later
      | otherwise            = "(: " ++ showsTerm (head items) (' ' : cells (tail items) (')' : later))

-- A term as it is written.
data TermSyntax = Applied String [TermSyntax] | Listed [TermSyntax] | Literal AnyTerm | Variable String

-- Reads one term, and looks its constructors up in the modules, in order.
readsTerm :: [String] -> ReadS a
readsTerm modules text = case parseTerm text of
  Nothing             -> []
  Just (syntax, rest) -> case buildTerm (map groundString modules) syntax [] of
    Nothing        -> []
    Just (term, _) -> [(coerceTerm term, rest)]

parseTerm :: String -> Maybe (TermSyntax, String)
parseTerm text = case parseAtom text of
  Just (Applied name [], rest) -> arguments name [] rest
  other                        -> other
 where
  arguments name done remaining = case parseAtom remaining of
    Just (argument, rest) -> arguments name (argument : done) rest
    Nothing               -> Just (Applied name (reverse done), remaining)

parseAtom :: String -> Maybe (TermSyntax, String)
parseAtom text = case text of
  []       -> Nothing
  '"' : _  -> literal (readsStringLiteral text)
  '\'' : _ -> literal (readsCharLiteral text)
  '[' : cs -> fmap (\(items, rest) -> (Listed items, rest)) (parseItems "]" cs)
  '(' : cs -> fmap (\(items, rest) -> (tuple items, rest)) (parseItems ")" cs)
  '_' : cs -> case span isNameChar cs of (name, rest) -> Just (Variable name, rest)
  '-' : cs@(c : _) | isDigit c -> number True (lexNumeral cs)
  c : cs
    | isSpace c      -> parseAtom cs
    | isDigit c      -> number False (lexNumeral text)
    | isNameChar c   -> constructor (span isNameChar text)
    | isSymbolChar c -> constructor (span isSymbolChar text)
    | otherwise      -> Nothing
 where
  literal :: [(b, String)] -> Maybe (TermSyntax, String)
  literal parses = case parses of
    (value, rest) : _ -> Just (Literal (coerceTerm value), rest)
    []                -> Nothing
  number negative (numeral, rest)
    | all isDigit numeral = literal [(withSign negative (digitsValue 10 numeral), rest)]
    | otherwise           = literal [(withSign negative x, rest) | x <- floatOfToken numeral]
  withSign :: Num n => Bool -> n -> n
  withSign negative x = if negative then negate x else x
  constructor (name, rest) = Just (Applied name [], rest)
  tuple items = case items of
    []     -> Literal (coerceTerm ())
    [item] -> item
    _      -> Applied ('(' : map (const ',') (tail items) ++ ")") items

-- Terms between commas, up to a closing bracket.
parseItems :: String -> String -> Maybe ([TermSyntax], String)
parseItems closing text = case afterToken closing text of
  rest : _ -> Just ([], rest)
  []       -> from [] text
 where
  from done remaining = parseTerm remaining >>= \(item, end) -> case (afterToken "," end, afterToken closing end) of
    (rest : _, _) -> from (item : done) rest
    (_, rest : _) -> Just (reverse (item : done), rest)
    _             -> Nothing

-- Passes along the variables that have been met, by name.
buildTerm :: [String] -> TermSyntax -> [(String, AnyTerm)] -> Maybe (AnyTerm, [(String, AnyTerm)])
buildTerm modules syntax variables = case syntax of
  Literal value          -> Just (value, variables)
  Variable name          -> case lookup name variables of
    Just variable | not (null name) -> Just (variable, variables)
    _ -> let variable = coerceTerm (unknown :: Bool) in Just (variable, (name, variable) : variables)
  Listed items           -> fmap (\(terms, known) -> (coerceTerm terms, known)) (buildAll [] items variables)
  Applied name arguments -> case concatMap (\owner -> prim_findShape owner (groundString name)) (owners name) of
    shape : _ | prim_fieldCount shape == length arguments ->
      buildAll [] arguments variables >>= \(fields, known) -> fill shape 0 fields `seq` Just (shape, known)
    _ -> Nothing
 where
  owners name = if name == ":" || take 1 name == "(" then ["Prelude"] else modules
  buildAll done items known = case items of
    []          -> Just (reverse done, known)
    item : rest -> buildTerm modules item known >>= \(term, later) -> buildAll (term : done) rest later
  fill :: AnyTerm -> Int -> [AnyTerm] -> ()
  fill shape index fields = case fields of
    []           -> ()
    field : rest ->
      let hole = termField shape index in hole `seq` prim_bind hole field `seq` fill shape (index + 1) rest
