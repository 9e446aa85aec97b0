-- `Monoid`, and the classes from `Functor` to `MonadFail`.

class Monoid a where
  mempty  :: a
  mappend :: a -> a -> a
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

class Functor f where
  fmap :: (a -> b) -> f a -> f b
  (<$) :: a -> f b -> f a

  x <$ container = fmap (const x) container

class Functor f => Applicative f where
  pure   :: a -> f a
  (<*>)  :: f (a -> b) -> f a -> f b
  (*>)   :: f a -> f b -> f b
  (<*)   :: f a -> f b -> f a
  liftA2 :: (a -> b -> c) -> f a -> f b -> f c

  first <*> second = liftA2 id first second
  first *> second = (id <$ first) <*> second
  first <* second = liftA2 const first second
  liftA2 f first second = fmap f first <*> second

class Applicative f => Alternative f where
  empty      :: f a
  (<|>)      :: f a -> f a -> f a
  some, many :: f a -> f [a]

  some item = let items = fmap (:) item <*> (items <|> pure []) in items
  many item = let items = (fmap (:) item <*> items) <|> pure [] in items

class Applicative m => Monad m where
  (>>=)  :: m a -> (a -> m b) -> m b
  (>>)   :: m a -> m b -> m b
  return :: a -> m a

  first >> second = first >>= \_ -> second
  return x = pure x

class Monad m => MonadFail m where
  fail :: String -> m a

(<$>) :: Functor f => (a -> b) -> f a -> f b
f <$> container = fmap f container

(=<<) :: Monad m => (a -> m b) -> m a -> m b
next =<< action = action >>= next

ap :: Monad m => m (a -> b) -> m a -> m b
ap first second = first >>= \f -> second >>= \x -> return (f x)

liftM2 :: Monad m => (a -> b -> c) -> m a -> m b -> m c
liftM2 f first second = first >>= \x -> second >>= \y -> return (f x y)

sequence :: Monad m => [m a] -> m [a]
sequence []              = return []
sequence (action : rest) = action >>= \x -> sequence rest >>= \xs -> return (x : xs)

sequence_ :: Monad m => [m a] -> m ()
sequence_ []              = return ()
sequence_ (action : rest) = action >> sequence_ rest

mapM :: Monad m => (a -> m b) -> [a] -> m [b]
mapM f list = sequence (map f list)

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
