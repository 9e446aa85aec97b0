-- The primitives for variables, errors, references, the heap and inner searches.

import Control.Search.SetFunctions
import Data.Global
import Data.IORef
import Debug.Profile
import System.IO.Unsafe (isVar, readAnyUnqualifiedTerm)

main :: IO ()
main = do
  print (isVar (unknown :: Bool), isVar True)
  print (readAnyUnqualifiedTerm ["Prelude"] "Just 3" :: Maybe Int)
  ioError (userError "raised") `catch` print
  reference <- newIORef 'a'
  writeIORef reference 'b'
  readIORef reference >>= print
  let global = prim_globalT "kept" [1 :: Int]
  prim_writeGlobalT global [2, 3]
  prim_readGlobalT global >>= print
  garbageCollect
  getProcessInfos >>= print . fmap (> 0) . lookup GarbageCollections
  print (sortValues (set1 (\n -> n + 1 ? n) (4 :: Int)))
