import Data.List (isSuffixOf)
import Data.Time
import System.Directory

main :: IO ()
main = do
  prim_createDirectory "outer"
  writeFile "outer/b" "λx"
  writeFile "outer/a" ""
  mapM (\path -> liftM2 (,) (prim_doesFileExist path) (prim_doesDirectoryExist path)) ["outer", "outer/a", "c"] >>= print
  prim_fileSize "outer/b" >>= print
  prim_renameFile "outer/a" "outer/c"
  prim_renameDirectory "outer" "moved"
  prim_getDirectoryContents "moved" >>= print
  (CTime changed, CTime now) <- liftM2 (,) (prim_getModificationTime "moved/b") getClockTime
  print (abs (now - changed) < 3600)
  prim_removeDirectory "moved" `catch` \_ -> putStrLn "not empty"
  prim_setCurrentDirectory "moved"
  getCurrentDirectory >>= \path -> print (take 1 path, "/moved" `isSuffixOf` path)
  mapM_ prim_removeFile ["b", "c"]
  prim_setCurrentDirectory ".."
  prim_removeDirectory "moved"
  prim_getDirectoryContents "." >>= print . filter (`notElem` ["program.tdk"])
