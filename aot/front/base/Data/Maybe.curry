--- Operations on optional values.

module Data.Maybe
  ( Maybe (..), maybe, isJust, isNothing, fromJust, fromMaybe, listToMaybe, maybeToList, catMaybes, mapMaybe
  ) where

--- Whether there is a value.
isJust :: Maybe a -> Bool
isJust (Just _) = True
isJust Nothing  = False

--- Whether there is no value.
isNothing :: Maybe a -> Bool
isNothing Nothing  = True
isNothing (Just _) = False

--- The value. `Nothing` is an error.
fromJust :: Maybe a -> a
fromJust Nothing  = error "Maybe.fromJust: Nothing"
fromJust (Just x) = x

--- The value, or else the first argument.
fromMaybe :: a -> Maybe a -> a
fromMaybe fallback Nothing  = fallback
fromMaybe _        (Just x) = x

--- The first element, if there is one.
listToMaybe :: [a] -> Maybe a
listToMaybe []      = Nothing
listToMaybe (x : _) = Just x

--- A list of one element or none.
maybeToList :: Maybe a -> [a]
maybeToList Nothing  = []
maybeToList (Just x) = [x]

--- The values that are there, in order.
catMaybes :: [Maybe a] -> [a]
catMaybes list = [x | Just x <- list]

--- Maps, and keeps the results that are there.
mapMaybe :: (a -> Maybe b) -> [a] -> [b]
mapMaybe _ []       = []
mapMaybe f (x : xs) = case f x of
  Nothing -> mapMaybe f xs
  Just y  -> y : mapMaybe f xs
