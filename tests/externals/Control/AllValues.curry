-- Declares the external operations of the package `allvalues`.

module Control.AllValues where

allValues, rewriteAll :: a -> [a]
oneValue, rewriteSome :: a -> Maybe a
allValues, oneValue, rewriteAll, rewriteSome external
