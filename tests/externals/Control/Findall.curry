-- Declares the external operations of the package `searchtree`.

module Control.Findall where

allValues, rewriteAll :: a -> [a]
oneValue, rewriteSome :: a -> Maybe a
someValue             :: a -> a
isFail                :: a -> Bool
allValues, oneValue, someValue, isFail, rewriteAll, rewriteSome external
