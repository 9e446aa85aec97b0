-- The time that the program has taken, in milliseconds.

module System.CPUTime (getCPUTime, getElapsedTime) where

getCPUTime :: IO Int
getCPUTime = IO (\_ -> finish prim_processorTime)

getElapsedTime :: IO Int
getElapsedTime = IO (\_ -> finish prim_elapsedTime)
