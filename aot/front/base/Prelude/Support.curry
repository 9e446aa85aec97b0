-- What the compiler's own code calls: the helpers of `error`, of derived instances and of default rules.

-- The error that a call of `error` raises. The call itself raises it, so that the error has the caller's place.
errorOfText :: String -> IOError
errorOfText text = awaitString text `seq` IOError text

-- These three compare values of a type with many constructors, given the positions of theirs.
derivedEqual :: Int -> Int -> Bool
derivedEqual left right = left == right

derivedCompare :: Int -> Int -> Ordering
derivedCompare left right = compare left right

derivedAtMost :: Int -> Int -> Bool -> Bool
derivedAtMost left right fieldsAtMost = if left == right then fieldsAtMost else left <= right

-- Finds the position of a value's constructor only if that would narrow it.
derivedNarrow :: a -> Int -> b -> b
derivedNarrow value position rest = (if prim_isUnbound value then position `seq` () else ()) `seq` rest

derivedEnumFromThen :: Enum a => a -> a -> a -> a -> [a]
derivedEnumFromThen least greatest start next =
  enumFromThenTo start next (if fromEnum start <= fromEnum next then greatest else least)

derivedShowPrefix :: Int -> String -> [ShowS] -> ShowS
derivedShowPrefix context name fields = showParen (context > 10) (\rest -> name ++ spaced fields rest)
  where
    spaced []             rest = rest
    spaced (field : more) rest = ' ' : field (spaced more rest)

derivedShowInfix :: Int -> Int -> ShowS -> String -> ShowS -> ShowS
derivedShowInfix context own left name right = showParen (context > own) (\rest -> left (' ' : name ++ ' ' : right rest))

derivedShowRecord :: Int -> String -> [(String, ShowS)] -> ShowS
derivedShowRecord context name fields = showParen (context > 10) (\rest -> name ++ listed " {" fields rest)
  where
    listed _      []                      rest = '}' : rest
    listed before ((label, field) : more) rest = before ++ label ++ " = " ++ field (listed ", " more rest)

derivedReadInfix :: (Read a, Read b) => Int -> (a -> b -> c) -> String -> ReaderForm c
derivedReadInfix own constructor operator = leadingForm own (own + 1) (: []) $ \left ->
  parsesThenField (readsPrec (own + 1)) $! (parsesThenToken operator $! applyToParses constructor [] left)

derivedReadStart :: a -> ReadS a
derivedReadStart constructor text = [(constructor, text)]

derivedReadToken :: ReadS a -> String -> ReadS a
derivedReadToken reader token text = parsesThenToken token $! reader text

derivedReadField :: ReadS (a -> b) -> ReadS a -> ReadS b
derivedReadField reader field text = parsesThenField field $! reader text

-- Unification where the type is known to have no fields. It is a plain comparison once both sides are known to be bound.
unifyInts :: Int -> Int -> Bool
unifyInts x y = x `seq` y `seq`
  if prim_isUnbound x || prim_isUnbound y then unifyHeads x y else if prim_eqInt x y then True else failed

unifyConstants :: a -> a -> Bool
unifyConstants x y = x `seq` y `seq`
  if prim_isUnbound x || prim_isUnbound y then unifyHeads x y else if prim_sameShape x y then True else failed

-- For default rules. The others give the right side of each that applies.
withDefault :: (() -> () -> a) -> (() -> a) -> a
withDefault rules fallback = rules () () ? (if hasNoValue (\_ -> rules () `seq` ()) then fallback () else failed)

hasNoValue :: (() -> a) -> Bool
hasNoValue goal = case searchFirst askingSearch goal of
  Nothing -> True
  Just _  -> False

-- For the result type `DET`.
onlyFirstValue :: (() -> a) -> a
onlyFirstValue goal = case searchFirst askingSearch goal of Just value -> value

-- Whether two terms from outside an inner search unify there, with the same evaluations and waits.
agree :: a -> a -> Bool
agree x y = x `seq` y `seq`
  if prim_isUnbound x || prim_isUnbound y || prim_fieldCount x > 0 then agreeTerms x y else prim_sameShape x y

agreeInts :: Int -> Int -> Bool
agreeInts x y = x `seq` y `seq` if prim_isUnbound x || prim_isUnbound y then agreeTerms x y else prim_eqInt x y

agreeTerms :: a -> a -> Bool
agreeTerms x y = x `seq` y `seq`
                 if prim_isUnbound x then agreeOnceBound x y
                 else if prim_isUnbound y then agreeOnceBound y x
                 else prim_sameShape x y && (prim_fieldCount x == 0 || agreeFrom x y 0)

agreeFrom :: a -> a -> Int -> Bool
agreeFrom x y index
  | index + 1 == prim_fieldCount x = agreeTerms (termField x index) (termField y index)
  | otherwise = agreeTerms (termField x index) (termField y index) && agreeFrom x y (index + 1)

agreeOnceBound :: a -> a -> Bool
agreeOnceBound variable term = normalize term `seq`
                               if not (prim_isUnbound variable) then agreeTerms variable term
                               else prim_sameVariable variable term
                                 || (not (occurs variable term) && (ensureNotFree variable `seq` agreeTerms variable term))

occurs :: a -> a -> Bool
occurs variable term
  | prim_isUnbound term = prim_sameVariable variable term
  | otherwise           = from 0
  where
    from :: Int -> Bool
    from index = index < prim_fieldCount term && (occurs variable (termField term index) || from (index + 1))
