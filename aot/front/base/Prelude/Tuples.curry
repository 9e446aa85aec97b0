-- The instances of `()` and of tuples.

instance Eq () where
  () == () = True

instance (Eq a, Eq b) => Eq (a, b) where
  (x1, x2) == (y1, y2) = x1 == y1 && x2 == y2

instance (Eq a, Eq b, Eq c) => Eq (a, b, c) where
  (x1, x2, x3) == (y1, y2, y3) = x1 == y1 && x2 == y2 && x3 == y3

instance (Eq a, Eq b, Eq c, Eq d) => Eq (a, b, c, d) where
  (x1, x2, x3, x4) == (y1, y2, y3, y4) = x1 == y1 && x2 == y2 && x3 == y3 && x4 == y4

instance (Eq a, Eq b, Eq c, Eq d, Eq e) => Eq (a, b, c, d, e) where
  (x1, x2, x3, x4, x5) == (y1, y2, y3, y4, y5) =
    x1 == y1 && x2 == y2 && x3 == y3 && x4 == y4 && x5 == y5

instance (Eq a, Eq b, Eq c, Eq d, Eq e, Eq f) => Eq (a, b, c, d, e, f) where
  (x1, x2, x3, x4, x5, x6) == (y1, y2, y3, y4, y5, y6) =
    x1 == y1 && x2 == y2 && x3 == y3 && x4 == y4 && x5 == y5 && x6 == y6

instance Ord () where
  () <= () = True

instance (Ord a, Ord b) => Ord (a, b) where
  (x1, x2) <= (y1, y2) = case fieldOrder x1 y1 of
    LT -> True
    GT -> False
    EQ -> x2 <= y2
  compare left right = if hasStructuralOrder left then walk left right else compareByTests left right
    where
      walk (x1, x2) (y1, y2) = case compare x1 y1 of
        LT -> LT
        GT -> GT
        EQ -> compare x2 y2

instance (Ord a, Ord b, Ord c) => Ord (a, b, c) where
  (x1, x2, x3) <= (y1, y2, y3) = case fieldOrder x1 y1 of
    LT -> True
    GT -> False
    EQ -> case fieldOrder x2 y2 of
      LT -> True
      GT -> False
      EQ -> x3 <= y3
  compare left right = if hasStructuralOrder left then walk left right else compareByTests left right
    where
      walk (x1, x2, x3) (y1, y2, y3) = case compare x1 y1 of
        LT -> LT
        GT -> GT
        EQ -> case compare x2 y2 of
          LT -> LT
          GT -> GT
          EQ -> compare x3 y3

instance (Ord a, Ord b, Ord c, Ord d) => Ord (a, b, c, d) where
  (x1, x2, x3, x4) <= (y1, y2, y3, y4) = case fieldOrder x1 y1 of
    LT -> True
    GT -> False
    EQ -> case fieldOrder x2 y2 of
      LT -> True
      GT -> False
      EQ -> case fieldOrder x3 y3 of
        LT -> True
        GT -> False
        EQ -> x4 <= y4
  compare left right = if hasStructuralOrder left then walk left right else compareByTests left right
    where
      walk (x1, x2, x3, x4) (y1, y2, y3, y4) = case compare x1 y1 of
        LT -> LT
        GT -> GT
        EQ -> case compare x2 y2 of
          LT -> LT
          GT -> GT
          EQ -> case compare x3 y3 of
            LT -> LT
            GT -> GT
            EQ -> compare x4 y4

instance (Ord a, Ord b, Ord c, Ord d, Ord e) => Ord (a, b, c, d, e) where
  (x1, x2, x3, x4, x5) <= (y1, y2, y3, y4, y5) = case fieldOrder x1 y1 of
    LT -> True
    GT -> False
    EQ -> case fieldOrder x2 y2 of
      LT -> True
      GT -> False
      EQ -> case fieldOrder x3 y3 of
        LT -> True
        GT -> False
        EQ -> case fieldOrder x4 y4 of
          LT -> True
          GT -> False
          EQ -> x5 <= y5
  compare left right = if hasStructuralOrder left then walk left right else compareByTests left right
    where
      walk (x1, x2, x3, x4, x5) (y1, y2, y3, y4, y5) = case compare x1 y1 of
        LT -> LT
        GT -> GT
        EQ -> case compare x2 y2 of
          LT -> LT
          GT -> GT
          EQ -> case compare x3 y3 of
            LT -> LT
            GT -> GT
            EQ -> case compare x4 y4 of
              LT -> LT
              GT -> GT
              EQ -> compare x5 y5

instance Show () where
  showsPrec _ () = showString "()"

instance (Show a, Show b) => Show (a, b) where
  showsPrec _ (x1, x2) = showTuple [shows x1, shows x2]

instance (Show a, Show b, Show c) => Show (a, b, c) where
  showsPrec _ (x1, x2, x3) = showTuple [shows x1, shows x2, shows x3]

instance (Show a, Show b, Show c, Show d) => Show (a, b, c, d) where
  showsPrec _ (x1, x2, x3, x4) = showTuple [shows x1, shows x2, shows x3, shows x4]

instance (Show a, Show b, Show c, Show d, Show e) => Show (a, b, c, d, e) where
  showsPrec _ (x1, x2, x3, x4, x5) = showTuple [shows x1, shows x2, shows x3, shows x4, shows x5]

instance (Show a, Show b, Show c, Show d, Show e, Show f) => Show (a, b, c, d, e, f) where
  showsPrec _ (x1, x2, x3, x4, x5, x6) = showTuple [shows x1, shows x2, shows x3, shows x4, shows x5, shows x6]

instance Read () where
  readsPrec _ = readParen False (\text -> [((), rest) | inside <- afterToken "(" text, rest <- afterToken ")" inside])

instance (Read a, Read b) => Read (a, b) where
  readsPrec _ = readsSharedForms 0 readerKey readerForms
  readerForms = tupleForms (,) readsNextItem

instance (Read a, Read b, Read c) => Read (a, b, c) where
  readsPrec _ = readsSharedForms 0 readerKey readerForms
  readerForms = tupleForms (,,) (readsNextItem . readsNextItem)

instance (Read a, Read b, Read c, Read d) => Read (a, b, c, d) where
  readsPrec _ = readsSharedForms 0 readerKey readerForms
  readerForms = tupleForms (,,,) (readsNextItem . readsNextItem . readsNextItem)

instance (Read a, Read b, Read c, Read d, Read e) => Read (a, b, c, d, e) where
  readsPrec _ = readsSharedForms 0 readerKey readerForms
  readerForms = tupleForms (,,,,) (readsNextItem . readsNextItem . readsNextItem . readsNextItem)

instance (Read a, Read b, Read c, Read d, Read e, Read f) => Read (a, b, c, d, e, f) where
  readsPrec _ = readsSharedForms 0 readerKey readerForms
  readerForms = tupleForms (,,,,,) (readsNextItem . readsNextItem . readsNextItem . readsNextItem . readsNextItem)

tupleForms :: Read a => (a -> b) -> ([(b, String)] -> [(c, String)]) -> [ReaderForm c]
tupleForms build others = [leadingForm 11 0 (\(ReadPlace _ _ inside) -> inside) items]
  where items first = parsesThenToken ")" $! (others $! applyToParses build [] first)

readsNextItem :: Read a => [(a -> b, String)] -> [(b, String)]
readsNextItem parses = parsesThenField reads $! (parsesThenToken "," $! parses)

instance Bounded () where
  minBound = ()
  maxBound = ()

instance (Bounded a, Bounded b) => Bounded (a, b) where
  minBound = (minBound, minBound)
  maxBound = (maxBound, maxBound)

instance (Bounded a, Bounded b, Bounded c) => Bounded (a, b, c) where
  minBound = (minBound, minBound, minBound)
  maxBound = (maxBound, maxBound, maxBound)

instance (Bounded a, Bounded b, Bounded c, Bounded d) => Bounded (a, b, c, d) where
  minBound = (minBound, minBound, minBound, minBound)
  maxBound = (maxBound, maxBound, maxBound, maxBound)

instance (Bounded a, Bounded b, Bounded c, Bounded d, Bounded e) => Bounded (a, b, c, d, e) where
  minBound = (minBound, minBound, minBound, minBound, minBound)
  maxBound = (maxBound, maxBound, maxBound, maxBound, maxBound)

instance Enum () where
  succ _ = failed
  pred _ = failed
  toEnum 0 = ()
  fromEnum () = 0
  enumFrom () = [()]
  enumFromThen () () = repeat ()
  enumFromTo () () = [()]
  enumFromThenTo () () () = repeat ()

instance Monoid () where
  mempty = ()
  mappend _ _ = ()
  mconcat _ = ()

instance (Monoid a, Monoid b) => Monoid (a, b) where
  mempty = (mempty, mempty)
  mappend (x1, x2) (y1, y2) = (mappend x1 y1, mappend x2 y2)

instance (Monoid a, Monoid b, Monoid c) => Monoid (a, b, c) where
  mempty = (mempty, mempty, mempty)
  mappend (x1, x2, x3) (y1, y2, y3) = (mappend x1 y1, mappend x2 y2, mappend x3 y3)

instance (Monoid a, Monoid b, Monoid c, Monoid d) => Monoid (a, b, c, d) where
  mempty = (mempty, mempty, mempty, mempty)
  mappend (x1, x2, x3, x4) (y1, y2, y3, y4) =
    (mappend x1 y1, mappend x2 y2, mappend x3 y3, mappend x4 y4)

instance (Monoid a, Monoid b, Monoid c, Monoid d, Monoid e) => Monoid (a, b, c, d, e) where
  mempty = (mempty, mempty, mempty, mempty, mempty)
  mappend (x1, x2, x3, x4, x5) (y1, y2, y3, y4, y5) =
    (mappend x1 y1, mappend x2 y2, mappend x3 y3, mappend x4 y4, mappend x5 y5)
