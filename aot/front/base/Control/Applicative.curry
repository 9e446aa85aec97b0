--- Operations on applicative functors.

module Control.Applicative (Applicative (..), liftA, liftA3, when, sequenceA, sequenceA_) where

--- `fmap`, by way of `<*>`.
liftA :: Applicative f => (a -> b) -> f a -> f b
liftA f action = pure f <*> action

--- Applies a function to the results of three actions.
liftA3 :: Applicative f => (a -> b -> c -> d) -> f a -> f b -> f c -> f d
liftA3 f first second third = liftA2 f first second <*> third

--- Runs the action only if the condition holds.
when :: Applicative f => Bool -> f () -> f ()
when condition action = if condition then action else pure ()

--- Runs the actions from left to right, and collects their results.
sequenceA :: Applicative f => [f a] -> f [a]
sequenceA []              = pure []
sequenceA (action : rest) = fmap (:) action <*> sequenceA rest

--- Runs the actions from left to right, and drops their results.
sequenceA_ :: Applicative f => [f a] -> f ()
sequenceA_ []              = pure ()
sequenceA_ (action : rest) = action *> sequenceA_ rest
