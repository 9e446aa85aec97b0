-- `Monoid`, and the classes from `Functor` to `MonadFail`.

--- Types whose values can be joined. An instance defines `mempty` and `mappend`.
class Monoid a where
  --- The value that changes nothing when it is joined to another.
  mempty  :: a
  --- Joins two values. It should be associative.
  mappend :: a -> a -> a
  --- Joins all values of a list, in order.
  mconcat :: [a] -> a

  mconcat list = foldr mappend mempty list

instance Monoid [a] where
  mempty = []
  mappend xs ys = xs ++ ys
  mconcat lists = concat lists

instance Monoid Ordering where
  mempty = EQ
  mappend LT _     = LT
  mappend EQ later = later
  mappend GT _     = GT

instance Monoid a => Monoid (Maybe a) where
  mempty = Nothing
  mappend Nothing  right    = right
  mappend (Just x) Nothing  = Just x
  mappend (Just x) (Just y) = Just (mappend x y)

instance Monoid b => Monoid (a -> b) where
  mempty _ = mempty
  mappend f g x = mappend (f x) (g x)

--- Containers and actions whose results can be mapped. An instance defines `fmap`.
class Functor f where
  --- Applies a function to each result, and keeps the shape or the effects.
  fmap :: (a -> b) -> f a -> f b
  --- Puts one value in the place of each result.
  (<$) :: a -> f b -> f a

  x <$ container = fmap (const x) container

--- Actions that can run one after another. An instance defines `pure`, and `<*>` or `liftA2`.
class Functor f => Applicative f where
  --- The action that gives a value and has no effect.
  pure   :: a -> f a
  --- Runs both actions, and applies the result of the left to that of the right.
  (<*>)  :: f (a -> b) -> f a -> f b
  --- Runs both actions, and keeps the result of the right.
  (*>)   :: f a -> f b -> f b
  --- Runs both actions, and keeps the result of the left.
  (<*)   :: f a -> f b -> f a
  --- Runs both actions, and combines their results by a function.
  liftA2 :: (a -> b -> c) -> f a -> f b -> f c

  first <*> second = liftA2 id first second
  first *> second = (id <$ first) <*> second
  first <* second = liftA2 const first second
  liftA2 f first second = fmap f first <*> second

--- Actions that can have a fallback. An instance defines `empty` and `<|>`.
class Applicative f => Alternative f where
  --- The action with no result: `[]`, `Nothing`, or in `IO` an error.
  empty      :: f a
  --- Offers two actions. Lists give the results of both, `Maybe` the first `Just`, and `IO` runs the right if the left
  --- fails or raises an error.
  (<|>)      :: f a -> f a -> f a
  --- Repeat an action while it succeeds, and list its results. `some` needs at least one, and `many` none.
  some, many :: f a -> f [a]

  some item = let items = fmap (:) item <*> (items <|> pure []) in items
  many item = let items = (fmap (:) item <*> items) <|> pure [] in items

--- Actions that can depend on earlier results, as in `do`. An instance defines `>>=`.
class Applicative m => Monad m where
  --- Runs an action, and then the one that the function makes of its result.
  (>>=)  :: m a -> (a -> m b) -> m b
  --- Runs two actions in turn, and drops the result of the first.
  (>>)   :: m a -> m b -> m b
  --- The action that only gives a value, as `pure` does. It does not leave a `do` block.
  return :: a -> m a

  first >> second = first >>= \_ -> second
  return x = pure x

--- Monads in which a pattern to the left of `<-` may fail to match.
class Monad m => MonadFail m where
  --- Gives up with a message. `IO` raises a `UserError`, lists give `[]`, and `Maybe` gives `Nothing`.
  fail :: String -> m a

--- `fmap` as an operator.
(<$>) :: Functor f => (a -> b) -> f a -> f b
f <$> container = fmap f container

--- `>>=` with the function on the left.
(=<<) :: Monad m => (a -> m b) -> m a -> m b
next =<< action = action >>= next

--- `<*>` by way of `>>=`, with which a monad can define its `Applicative` instance.
ap :: Monad m => m (a -> b) -> m a -> m b
ap first second = first >>= \f -> second >>= \x -> return (f x)

--- Runs two actions in turn, and combines their results by a function.
liftM2 :: Monad m => (a -> b -> c) -> m a -> m b -> m c
liftM2 f first second = first >>= \x -> second >>= \y -> return (f x y)

--- Runs the actions of a list in order, and lists their results.
sequence :: Monad m => [m a] -> m [a]
sequence []              = return []
sequence (action : rest) = action >>= \x -> sequence rest >>= \xs -> return (x : xs)

--- Runs the actions of a list in order, and drops their results.
sequence_ :: Monad m => [m a] -> m ()
sequence_ []              = return ()
sequence_ (action : rest) = action >> sequence_ rest

--- Runs an action for each element in order, and lists the results.
mapM :: Monad m => (a -> m b) -> [a] -> m [b]
mapM f list = sequence (map f list)

--- Runs an action for each element in order, and drops the results.
mapM_ :: Monad m => (a -> m b) -> [a] -> m ()
mapM_ _ []       = return ()
mapM_ f (x : xs) = f x >> mapM_ f xs

instance Functor [] where
  fmap f list = map f list

instance Applicative [] where
  pure x = [x]
  fs <*> xs = [f x | f <- fs, x <- xs]
  xs *> ys = [y | _ <- xs, y <- ys]
  liftA2 f xs ys = [f x y | x <- xs, y <- ys]

instance Alternative [] where
  empty = []
  xs <|> ys = xs ++ ys

instance Monad [] where
  xs >>= f = concatMap f xs

instance MonadFail [] where
  fail _ = []

instance Functor Maybe where
  fmap _ Nothing  = Nothing
  fmap f (Just x) = Just (f x)

instance Applicative Maybe where
  pure x = Just x
  Nothing <*> _     = Nothing
  Just f <*> second = fmap f second
  Nothing *> _     = Nothing
  Just _ *> second = second

instance Alternative Maybe where
  empty = Nothing
  Nothing <|> second = second
  Just x <|> _       = Just x

instance Monad Maybe where
  Nothing >>= _   = Nothing
  Just x >>= next = next x

instance MonadFail Maybe where
  fail _ = Nothing

instance Functor (Either a) where
  fmap _ (Left reason) = Left reason
  fmap f (Right x)     = Right (f x)

instance Applicative (Either a) where
  pure x = Right x
  Left  reason <*> _      = Left reason
  Right f      <*> second = fmap f second

instance Monad (Either a) where
  Left  reason >>= _    = Left reason
  Right x      >>= next = next x

instance Functor ((->) r) where
  fmap f g = f . g

instance Applicative ((->) r) where
  pure x = \_ -> x
  f <*> g = \input -> f input (g input)

instance Monad ((->) r) where
  f >>= next = \input -> next (f input) input
