--- The time that the program has taken, in milliseconds.

module System.CPUTime (getCPUTime, getElapsedTime) where

--- The processor time of the process, in milliseconds.
getCPUTime :: IO Int
getCPUTime = IO (\_ -> finish prim_processorTime)

--- The milliseconds since the program started.
getElapsedTime :: IO Int
getElapsedTime = IO (\_ -> finish prim_elapsedTime)
