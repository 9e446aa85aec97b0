-- Operations on applicative functors.

module Control.Applicative (Applicative (..), liftA, liftA3, when, sequenceA, sequenceA_) where

liftA :: Applicative f => (a -> b) -> f a -> f b
liftA f action = pure f <*> action

liftA3 :: Applicative f => (a -> b -> c -> d) -> f a -> f b -> f c -> f d
liftA3 f first second third = liftA2 f first second <*> third

when :: Applicative f => Bool -> f () -> f ()
when condition action = if condition then action else pure ()

sequenceA :: Applicative f => [f a] -> f [a]
sequenceA []              = pure []
sequenceA (action : rest) = fmap (:) action <*> sequenceA rest

sequenceA_ :: Applicative f => [f a] -> f ()
sequenceA_ []              = pure ()
sequenceA_ (action : rest) = action *> sequenceA_ rest
