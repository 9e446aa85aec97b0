{-# LANGUAGE FunctionalDependencies, FlexibleContexts #-}
-- Imported by `InstanceAfterUse`. No instance is known here, so the constraint becomes part of the inferred type.
module OpenConversion where

class Convert a b | a -> b where
  convert :: a -> b

letter = convert 'a'

shown = show (convert 'b')
