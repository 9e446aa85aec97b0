-- Operations on monads.

module Control.Monad
  ( Functor (..), Applicative (..), Monad (..), (>=>), (<=<), forM, forM_, foldM, foldM_, join, liftM3, void
  , when, unless, forever, filterM, mapAndUnzipM, zipWithM, zipWithM_, replicateM, replicateM_
  ) where

import Control.Applicative (sequenceA, sequenceA_, when)

infixr 1 >=>, <=<

(>=>) :: Monad m => (a -> m b) -> (b -> m c) -> a -> m c
first >=> second = \x -> first x >>= second

(<=<) :: Monad m => (b -> m c) -> (a -> m b) -> a -> m c
second <=< first = first >=> second

forM :: Monad m => [a] -> (a -> m b) -> m [b]
forM list f = mapM f list

forM_ :: Monad m => [a] -> (a -> m b) -> m ()
forM_ list f = mapM_ f list

foldM :: Monad m => (b -> a -> m b) -> b -> [a] -> m b
foldM _    state []       = return state
foldM step state (x : xs) = step state x >>= \next -> foldM step next xs

foldM_ :: Monad m => (b -> a -> m b) -> b -> [a] -> m ()
foldM_ step state list = foldM step state list >> return ()

join :: Monad m => m (m a) -> m a
join action = action >>= id

liftM3 :: Monad m => (a -> b -> c -> d) -> m a -> m b -> m c -> m d
liftM3 f first second third = first >>= \x -> second >>= \y -> third >>= \z -> return (f x y z)

void :: Functor f => f a -> f ()
void action = () <$ action

unless :: Applicative f => Bool -> f () -> f ()
unless condition action = if condition then pure () else action

forever :: Applicative f => f a -> f b
forever action = let loop = action *> loop in loop

filterM :: Applicative f => (a -> f Bool) -> [a] -> f [a]
filterM _    []       = pure []
filterM test (x : xs) = liftA2 (\passed rest -> if passed then x : rest else rest) (test x) (filterM test xs)

mapAndUnzipM :: Applicative f => (a -> f (b, c)) -> [a] -> f ([b], [c])
mapAndUnzipM f list = fmap unzip (sequenceA (map f list))

zipWithM :: Applicative f => (a -> b -> f c) -> [a] -> [b] -> f [c]
zipWithM f xs ys = sequenceA (zipWith f xs ys)

zipWithM_ :: Applicative f => (a -> b -> f c) -> [a] -> [b] -> f ()
zipWithM_ f xs ys = sequenceA_ (zipWith f xs ys)

replicateM :: Applicative f => Int -> f a -> f [a]
replicateM count action = if count <= 0 then pure [] else liftA2 (:) action (replicateM (count - 1) action)

replicateM_ :: Applicative f => Int -> f a -> f ()
replicateM_ count action = if count <= 0 then pure () else action *> replicateM_ (count - 1) action
