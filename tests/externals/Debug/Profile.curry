-- Declares the external operations of the package `profiling`.

module Debug.Profile where

data ProcessInfo = RunTime | ElapsedTime | Memory | Code | Stack | Heap | Choices | GarbageCollections
  deriving Eq

getProcessInfos :: IO [(ProcessInfo, Int)]
getProcessInfos external

garbageCollect :: IO ()
garbageCollect external

garbageCollectorOn :: IO ()
garbageCollectorOn external

garbageCollectorOff :: IO ()
garbageCollectorOff external
