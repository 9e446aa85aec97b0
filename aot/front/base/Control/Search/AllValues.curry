-- Encapsulated search in actions.
module Control.Search.AllValues (getAllValues, getOneValue, getAllFailures) where

import Control.Search.Unsafe

getAllValues :: a -> IO [a]
getAllValues x = return (allValues x)

getOneValue :: a -> IO (Maybe a)
getOneValue x = return (oneValue x)

getAllFailures :: a -> (a -> Bool) -> IO [a]
getAllFailures x test = return (filter (\value -> isFail (test value)) (allValues x))
