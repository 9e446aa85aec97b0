--- Reading and writing texts as UTF-8. Import it qualified.
---
--- Input that is not UTF-8 is an error, which says where. A byte-order mark at the start of a file is dropped.

module Data.Text.IO
  ( readFile, writeFile, appendFile, hGetContents, hGetLine, hPutStr, hPutStrLn
  , getContents, getLine, putStr, putStrLn, interact, foldLines, hFoldLines
  ) where

import Internal.Bytes
import qualified System.IO as IO
import System.IO (IOMode (..), stdin, stdout)

--- All of a file, read at once.
readFile :: FilePath -> IO Text
readFile path = IO.openFile path ReadMode >>= readToEnd True >>= checked (quoted path) 1

quoted :: FilePath -> String
quoted path = "`" ++ path ++ "`"

checked :: String -> Int -> ByteString -> IO Text
checked source firstLine bytes = either (ioError . IOError . notUtf8 source firstLine bytes) return (decoded bytes)

--- Replaces the content of a file.
writeFile :: FilePath -> Text -> IO ()
writeFile path text = writeWhole 1 path text

--- Adds to the end of a file.
appendFile :: FilePath -> Text -> IO ()
appendFile path text = writeWhole 2 path text

--- Reads to the end at once, and closes the handle.
hGetContents :: Handle -> IO Text
hGetContents handle = readToEnd True handle >>= checked "the input" 1

--- The next line, without its newline. The end of the input is an error.
hGetLine :: Handle -> IO Text
hGetLine handle = requireLine True handle >>= checked "what is left of the input" 1

--- Writes a text.
hPutStr :: Handle -> Text -> IO ()
hPutStr handle text = writeBytes handle text

--- Writes a text and a newline.
hPutStrLn :: Handle -> Text -> IO ()
hPutStrLn handle text = hPutStr handle text >> IO.hPutChar handle '\n'

--- `hGetContents` on standard input.
getContents :: IO Text
getContents = hGetContents stdin

--- `hGetLine` on standard input.
getLine :: IO Text
getLine = hGetLine stdin

--- `hPutStr` on standard output.
putStr :: Text -> IO ()
putStr text = hPutStr stdout text

--- `hPutStrLn` on standard output.
putStrLn :: Text -> IO ()
putStrLn text = hPutStrLn stdout text

--- Writes a function of all of standard input.
interact :: (Text -> Text) -> IO ()
interact f = getContents >>= putStr . f

--- Runs a step for each line of a file, in constant space. Each result is evaluated, and goes to the next step. A line
--- comes without its ending, which may be a newline or a carriage return and a newline.
foldLines :: (a -> Text -> IO a) -> a -> FilePath -> IO a
foldLines step start path = IO.withFile path ReadMode (foldLinesOf (quoted path) step start)

--- `foldLines` for what is left of a handle's input.
hFoldLines :: (a -> Text -> IO a) -> a -> Handle -> IO a
hFoldLines step start handle = foldLinesOf "the input" step start handle

foldLinesOf :: String -> (a -> Text -> IO a) -> a -> Handle -> IO a
foldLinesOf source step start handle = foldRawLines True next start handle
  where
    next sofar number line = checked source number (withoutLast 13 (withoutLast 10 line)) >>= step sofar
