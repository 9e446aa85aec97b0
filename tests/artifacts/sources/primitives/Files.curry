-- Each primitive on handles, files and folders, in an empty working folder.

import Data.List (isSuffixOf)
import Data.Time
import System.Directory
import System.IO

main :: IO ()
main = do
  prim_createDirectory "inner"
  prim_setCurrentDirectory "inner"
  getCurrentDirectory >>= print . isSuffixOf "inner"
  writing
  reading
  prim_fileSize "notes" >>= print
  prim_getModificationTime "notes" >>= print . (> CTime 1000000000)
  prim_renameFile "notes" "kept"
  prim_getDirectoryContents "." >>= print
  mapM prim_doesFileExist ["notes", "kept", "."] >>= print
  prim_removeFile "kept"
  prim_setCurrentDirectory ".."
  prim_doesDirectoryExist "inner" >>= print
  prim_removeDirectory "inner"
  prim_doesDirectoryExist "inner" >>= print

writing :: IO ()
writing = do
  handle <- openFile "notes" WriteMode
  mapM ($ handle) [hIsReadable, hIsWritable, hIsTerminalDevice] >>= print
  hPutChar handle '#'
  hPutStr handle "first\nsecond\n"
  hFlush handle
  hClose handle

reading :: IO ()
reading = do
  handle <- openFile "notes" ReadMode
  hWaitForInputs [handle] 0 >>= print
  hGetChar handle >>= print
  hGetLine handle >>= print
  hSeek handle SeekFromEnd 0
  hIsEOF handle >>= print
  hSeek handle AbsoluteSeek 7
  hGetContents handle >>= print
