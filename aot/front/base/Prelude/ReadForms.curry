-- Readers that several alternatives can share.
--
-- Note [Left operands are read once]
-- In `((a :+ b) :- c) :+ d` each infix constructor begins by reading its left operand, and each constructor also tries
-- to be inside the parentheses. Alone, they take exponential time. So a derived instance, a list and a tuple list their
-- alternatives as forms. The types that can begin a text get one lazy table of parses for each opening parenthesis, and
-- a form takes its left operand from there. An instance that a program writes has no forms, and is simply called.

-- A precedence, and a reader that tries no parentheses around the whole.
data ReaderForm a = PlainForm Int (ReadS a) | LeadingForm Int [AnyReader] (ReadPlace -> [(a, String)])

-- Names an instance together with those of its context, unless it is empty. The compiler supplies it.
data ReaderKey _ = ReaderKey [Int]

data AnyReader = AnyReader [Int] [ReaderForm AnyTerm]

-- A text, the parses of each reader's forms there, and the place after the parenthesis if one opens the text.
data ReadPlace = ReadPlace String [([Int], [FormParses])] [ReadPlace]

-- A precedence, the parses in parentheses, and all parses.
data FormParses = FormParses Int [(AnyTerm, String)] [(AnyTerm, String)]

noReaderKey :: ReaderKey a
noReaderKey = ReaderKey []

readerKeyOf :: Int -> ReaderKey a
readerKeyOf number = ReaderKey [number]

joinReaderKeys :: ReaderKey a -> ReaderKey b -> ReaderKey a
joinReaderKeys (ReaderKey front) (ReaderKey back) = ReaderKey (if null front || null back then [] else front ++ back)

anyReader :: ReaderKey a -> [ReaderForm a] -> AnyReader
anyReader (ReaderKey key) forms = AnyReader key (coerceTerm forms)

-- A form that goes on from the parses of a left operand, which is read at a precedence and at some places.
leadingForm :: Read a => Int -> Int -> (ReadPlace -> [ReadPlace]) -> ([(a, String)] -> [(b, String)]) -> ReaderForm b
leadingForm own context places continue = with readerKey readerForms (readsPrec context) continue
  where
    with :: ReaderKey c -> [ReaderForm c] -> ReadS c -> ([(c, String)] -> [(d, String)]) -> ReaderForm d
    with named@(ReaderKey key) forms reader next
      | null key || null forms = from [] (\(ReadPlace text _ _) -> reader text)
      | otherwise              = from [anyReader named forms] (\(ReadPlace _ table _) -> shared table)
      where
        from operands parses = LeadingForm own operands (\place -> next $! concatMap parses (places place))
        shared ((other, row) : rows) = if other == key then parsesOfRow context row else shared rows

parsesOfRow :: Int -> [FormParses] -> [(a, String)]
parsesOfRow context row =
  coerceTerm (concat [if context > own then enclosed else every | FormParses own enclosed every <- row])

-- For an instance that has only plain forms.
readsPlainForms :: Int -> [ReaderForm a] -> ReadS a
readsPlainForms context forms text = concat [readParen (context > own) reader text | PlainForm own reader <- forms]

readsSharedForms :: Int -> ReaderKey a -> [ReaderForm a] -> ReadS a
readsSharedForms context key forms text = case readPlace (withLeftOperands [] [anyReader key forms]) text of
  ReadPlace _ ((_, row) : _) _ -> parsesOfRow context row

-- Breadth first, since a nested type has no end of them.
withLeftOperands :: [[Int]] -> [AnyReader] -> [AnyReader]
withLeftOperands _    [] = []
withLeftOperands seen (reader@(AnyReader key forms) : others)
  | key `elem` seen = withLeftOperands seen others
  | otherwise       = reader : withLeftOperands (key : seen) (others ++ concat [left | LeadingForm _ left _ <- forms])

readPlace :: [AnyReader] -> String -> ReadPlace
readPlace readers text = place
  where
    place      = ReadPlace text (zipWith row readers rowsInside) inside
    inside     = map (readPlace readers) (afterToken "(" text)
    rowsInside = case inside of
      ReadPlace _ table _ : _ -> [[every | FormParses _ _ every <- parses] | (_, parses) <- table]
      []                      -> repeat (repeat [])
    row (AnyReader key forms) parsesInside = (key, zipWith ofForm forms parsesInside)
    ofForm form parsesInside = let enclosed = parsesThenToken ")" parsesInside in case form of
      PlainForm own reader     -> FormParses own enclosed (reader text ++ enclosed)
      LeadingForm own _ reader -> FormParses own enclosed (reader place ++ enclosed)
