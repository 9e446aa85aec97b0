--- Operations on monads.

module Control.Monad
  ( Functor (..), Applicative (..), Monad (..), (>=>), (<=<), forM, forM_, foldM, foldM_, join, liftM3, void
  , when, unless, forever, filterM, mapAndUnzipM, zipWithM, zipWithM_, replicateM, replicateM_
  ) where

import Control.Applicative (sequenceA, sequenceA_, when)

infixr 1 >=>, <=<

--- Composes two functions that give actions, from left to right.
(>=>) :: Monad m => (a -> m b) -> (b -> m c) -> a -> m c
first >=> second = \x -> first x >>= second

--- Composes two functions that give actions, from right to left.
(<=<) :: Monad m => (b -> m c) -> (a -> m b) -> a -> m c
second <=< first = first >=> second

--- `mapM` with the list first.
forM :: Monad m => [a] -> (a -> m b) -> m [b]
forM list f = mapM f list

--- `mapM_` with the list first.
forM_ :: Monad m => [a] -> (a -> m b) -> m ()
forM_ list f = mapM_ f list

--- A left fold whose step is an action.
foldM :: Monad m => (b -> a -> m b) -> b -> [a] -> m b
foldM _    state []       = return state
foldM step state (x : xs) = step state x >>= \next -> foldM step next xs

--- `foldM` that drops the result.
foldM_ :: Monad m => (b -> a -> m b) -> b -> [a] -> m ()
foldM_ step state list = foldM step state list >> return ()

--- Runs an action, and then the action that it gives.
join :: Monad m => m (m a) -> m a
join action = action >>= id

--- Applies a function to the results of three actions.
liftM3 :: Monad m => (a -> b -> c -> d) -> m a -> m b -> m c -> m d
liftM3 f first second third = first >>= \x -> second >>= \y -> third >>= \z -> return (f x y z)

--- Drops the result.
void :: Functor f => f a -> f ()
void action = () <$ action

--- Runs the action only if the condition does not hold.
unless :: Applicative f => Bool -> f () -> f ()
unless condition action = if condition then pure () else action

--- Repeats an action without end.
forever :: Applicative f => f a -> f b
forever action = let loop = action *> loop in loop

--- `filter` with a test that is an action.
filterM :: Applicative f => (a -> f Bool) -> [a] -> f [a]
filterM _    []       = pure []
filterM test (x : xs) = liftA2 (\passed rest -> if passed then x : rest else rest) (test x) (filterM test xs)

--- Runs an action on each element, and unzips the results.
mapAndUnzipM :: Applicative f => (a -> f (b, c)) -> [a] -> f ([b], [c])
mapAndUnzipM f list = fmap unzip (sequenceA (map f list))

--- Runs an action on the elements of two lists, pair by pair.
zipWithM :: Applicative f => (a -> b -> f c) -> [a] -> [b] -> f [c]
zipWithM f xs ys = sequenceA (zipWith f xs ys)

--- `zipWithM` that drops the results.
zipWithM_ :: Applicative f => (a -> b -> f c) -> [a] -> [b] -> f ()
zipWithM_ f xs ys = sequenceA_ (zipWith f xs ys)

--- Runs an action so many times, and collects the results.
replicateM :: Applicative f => Int -> f a -> f [a]
replicateM count action = if count <= 0 then pure [] else liftA2 (:) action (replicateM (count - 1) action)

--- Runs an action so many times.
replicateM_ :: Applicative f => Int -> f a -> f ()
replicateM_ count action = if count <= 0 then pure () else action *> replicateM_ (count - 1) action
