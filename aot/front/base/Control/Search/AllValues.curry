--- Encapsulated search in actions.
module Control.Search.AllValues (getAllValues, getOneValue, getAllFailures) where

import Control.Search.Unsafe

--- All values of an expression, depth first.
getAllValues :: a -> IO [a]
getAllValues x = return (allValues x)

--- The first value of an expression, if it has one.
getOneValue :: a -> IO (Maybe a)
getOneValue x = return (oneValue x)

--- The values of an expression for which the test has no value.
getAllFailures :: a -> (a -> Bool) -> IO [a]
getAllFailures x test = return (filter (\value -> isFail (test value)) (allValues x))
