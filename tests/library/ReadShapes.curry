-- Derived readers whose alternatives begin alike. Reading what `show` wrote must not take exponential time.
infixl 6 :+, :-, :++, :--, :|, :&
infixl 7 :*, :/
infixr 5 :>, :<

data Term a = Leaf a | Neg (Term a) | Box { inside :: Term a } | Term a :+ Term a | Term a :- Term a | Term a :* Term a
  deriving (Eq, Read, Show)

-- Each begins with the other.
data Sum = One | Product :++ Sum | Product :-- Sum
  deriving (Eq, Read, Show)

data Product = Two | Sum :/ Product
  deriving (Eq, Read, Show)

data Listed = End | [Listed] :| Listed | [Listed] :& Listed
  deriving (Eq, Read, Show)

data Paired a = Tip | (Paired a, a) :> Int | (Paired a, Int, Int) :< Int | Maybe (Paired a) :? Int
  deriving (Eq, Read, Show)

-- Its left operands have ever larger types.
data Nested a = Flat a | Nested [a] :@ a
  deriving (Eq, Read, Show)

-- The left operands differ only in an argument.
data Marked = Maybe Int :! Int | Maybe Bool :% Int | Maybe Digit :^ Int
  deriving (Eq, Read, Show)

-- This instance has two parses, and takes no notice of parentheses.
data Digit = Digit Int
  deriving (Eq, Show)

instance Read Digit where
  readsPrec _ text = [(Digit n, rest) | ("#", rest) <- lex text, n <- [0, 1]]

comesBack :: (Eq a, Read a, Show a) => (a -> a) -> a -> Bool
comesBack wrap seed = let value = iterate wrap seed !! 60 in read (show value) == value

terms :: [Bool]
terms = map (`comesBack` leaf) [(:- leaf), (leaf :*), Neg, Box, \x -> Neg x :+ leaf, \x -> Box x :* leaf]
  where leaf = Leaf (1 :: Int)

mutual :: Bool
mutual = comesBack (\x -> (x :/ Two) :-- One) One

lists :: Bool
lists = comesBack (\x -> [End, [x] :& End] :| End) End

tuples :: [Bool]
tuples = map (`comesBack` Tip)
  [\x -> (x, 'a') :> 1, \x -> (x, 2, 3) :< 1, \x -> Just x :? 1, \x -> ((x, 'a') :> 1, 2, 3) :< 1]
