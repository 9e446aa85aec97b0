--- What a test's process tells `tadka test`. Each entry is a line of JSON, which goes at once to the file that the
--- first argument names. So it is apart from what the tested code prints, and outlasts a process that is stopped.

module Test.Prop.Journal (record, recordAll, reach) where

import System.Environment (getArgs)
import System.IO.Unsafe (unsafePerformIO)

--- Adds an entry with a key and a text.
record :: String -> String -> IO ()
record key text = recordAll [(key, text)]

--- Adds several entries in one write.
recordAll :: [(String, String)] -> IO ()
recordAll entries = do
  path : _ <- getArgs
  appendFile path $!! concat ["[" ++ quoted key ++ "," ++ quoted text ++ "]\n" | (key, text) <- entries]

quoted :: String -> String
quoted text = '"' : concatMap escaped text ++ "\""
  where
    escaped c
      | c < ' ' || c == '"' || c == '\\'  = "\\u00" ++ map ("0123456789abcdef" !!) [ord c `div` 16, ord c `mod` 16]
      | ord c >= 0xd800 && ord c < 0xe000 = "\\ufffd"
      | otherwise                         = [c]

--- Records the first time that a rule or a guard is taken. Under `--coverage`, each calls this with a name of its own.
reach :: String -> ()
reach name = case prim_readGlobal key of
  () : _ -> ()
  []     -> prim_writeGlobal key () `seq` unsafePerformIO (record "reached" name)
 where key = groundString name
