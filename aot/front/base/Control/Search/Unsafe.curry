--- Encapsulated search that captures every choice still open in an expression, so its result depends on when it runs.
module Control.Search.Unsafe (allValues, oneValue, someValue, isFail, rewriteAll, rewriteSome) where

--- All values of an expression, depth first.
allValues :: a -> [a]
allValues x = searchAll copyingSearch (\_ -> x)

--- The first value, if there is one.
oneValue :: a -> Maybe a
oneValue x = searchFirst copyingSearch (\_ -> x)

--- The first value. Fails if there is none.
someValue :: a -> a
someValue x = case oneValue x of Just value -> value

--- Whether an expression has no value.
isFail :: a -> Bool
isFail x = case oneValue x of
  Nothing -> True
  Just _  -> False

--- `allValues`, where a branch fails if it needs a free variable from outside.
rewriteAll :: a -> [a]
rewriteAll x = searchAll rewritingSearch (\_ -> x)

--- `oneValue`, where a branch fails if it needs a free variable from outside.
rewriteSome :: a -> Maybe a
rewriteSome x = searchFirst rewritingSearch (\_ -> x)
