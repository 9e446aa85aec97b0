-- Encapsulated search that captures every choice still open in an expression, so its result depends on when it runs.
module Control.Search.Unsafe (allValues, oneValue, someValue, isFail, rewriteAll, rewriteSome) where

allValues :: a -> [a]
allValues x = searchAll copyingSearch (\_ -> x)

oneValue :: a -> Maybe a
oneValue x = searchFirst copyingSearch (\_ -> x)

someValue :: a -> a
someValue x = case oneValue x of Just value -> value

isFail :: a -> Bool
isFail x = case oneValue x of
  Nothing -> True
  Just _  -> False

rewriteAll :: a -> [a]
rewriteAll x = searchAll rewritingSearch (\_ -> x)

rewriteSome :: a -> Maybe a
rewriteSome x = searchFirst rewritingSearch (\_ -> x)
