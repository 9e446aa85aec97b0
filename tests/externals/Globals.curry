import Data.Global
import Debug.Profile

counter :: GlobalT [Int]
counter = prim_globalT "counter" [0 ? 100]

push :: Int -> IO ()
push n = prim_readGlobalT counter >>= \old -> prim_writeGlobalT counter $## n : old

-- Each branch but the last fails after its write, and the writes stay.
main :: IO ()
main = do
  let n = 1 ? 2 ? 3
  push $# 10 * n
  garbageCollectorOff >> garbageCollect >> garbageCollectorOn
  doSolve (n >= 3)
  prim_readGlobalT counter >>= print
  figures <- getProcessInfos
  print (fmap (>= 1) (lookup GarbageCollections figures), all ((>= 0) . snd) figures)
