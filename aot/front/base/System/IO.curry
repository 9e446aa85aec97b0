--- Input and output through handles. Text is UTF-8.

module System.IO
  ( Handle, IOMode (..), SeekMode (..), stdin, stdout, stderr, openFile, withFile, hClose, hFlush, hSeek
  , hIsEOF, isEOF, hIsReadable, hIsWritable, hIsTerminalDevice, hWaitForInput, hWaitForInputs, hReady
  , hGetChar, hGetLine, hGetContents, getContents, hPutChar, hPutStr, hPutStrLn, hPrint
  ) where

--- What a file is opened for: to read it, to replace its content, or to add to its end.
data IOMode = ReadMode | WriteMode | AppendMode

--- Whether a position counts from the start, the present place or the end.
data SeekMode = AbsoluteSeek | RelativeSeek | SeekFromEnd

--- Standard input, standard output and standard error.
stdin, stdout, stderr :: Handle
stdin  = Handle 0
stdout = Handle 1
stderr = Handle 2

--- A new handle on a file. One that cannot be opened is an error.
openFile :: String -> IOMode -> IO Handle
openFile path mode = IO (\_ -> case finish (prim_openFile (groundString path) number) of Done handle -> held handle)
  where
    -- Asking this tells the machine that this is no lazy text, so it sees what is appended later.
    held handle = prim_isReadable handle `seq` Done (Handle handle)
    number = case mode of
      ReadMode   -> 0
      WriteMode  -> 1
      AppendMode -> 2

--- Opens a file for an action, and closes it afterwards, also after an error.
withFile :: FilePath -> IOMode -> (Handle -> IO a) -> IO a
withFile path mode use = do
  handle <- openFile path mode
  result <- use handle `catch` \problem -> abandon handle >> ioError problem
  hClose handle
  return result

-- Closes a handle after an error. A file that the program has read and was rewriting keeps its old text.
abandon :: Handle -> IO ()
abandon (Handle handle) = IO (\_ -> finish (prim_abandonHandle handle))

--- Flushes and closes a handle, unless it is closed already.
hClose :: Handle -> IO ()
hClose (Handle handle) = IO (\_ -> finish (prim_closeHandle handle))

--- Writes out what a handle has buffered.
hFlush :: Handle -> IO ()
hFlush (Handle handle) = IO (\_ -> finish (prim_flushHandle handle))

--- Moves to a position, in bytes.
hSeek :: Handle -> SeekMode -> Int -> IO ()
hSeek (Handle handle) mode bytes = IO (\_ -> finish (prim_seekHandle handle origin bytes))
  where
    origin = case mode of
      AbsoluteSeek -> 0
      RelativeSeek -> 1
      SeekFromEnd  -> 2

--- Whether a handle has no more input. Waits until that is known.
hIsEOF :: Handle -> IO Bool
hIsEOF (Handle handle) = IO (\_ -> finish (prim_isAtEnd handle))

--- `hIsEOF` on standard input.
isEOF :: IO Bool
isEOF = hIsEOF stdin

--- Whether a handle is open for reading.
hIsReadable :: Handle -> IO Bool
hIsReadable (Handle handle) = IO (\_ -> finish (prim_isReadable handle))

--- Whether a handle is open for writing.
hIsWritable :: Handle -> IO Bool
hIsWritable (Handle handle) = IO (\_ -> finish (prim_isWritable handle))

--- Whether a handle is a terminal.
hIsTerminalDevice :: Handle -> IO Bool
hIsTerminalDevice (Handle handle) = IO (\_ -> finish (prim_isTerminal handle))

--- Whether input comes within so many milliseconds. If they are negative, it waits for ever.
hWaitForInput :: Handle -> Int -> IO Bool
hWaitForInput handle milliseconds = fmap (>= 0) (hWaitForInputs [handle] milliseconds)

--- Waits as `hWaitForInput` does, for any of the handles. Gives the index of one that is ready, or -1.
hWaitForInputs :: [Handle] -> Int -> IO Int
hWaitForInputs handles milliseconds =
  IO (\_ -> finish (prim_waitForInput (groundNormalForm [handle | Handle handle <- handles]) milliseconds))

--- Whether input is there now.
hReady :: Handle -> IO Bool
hReady handle = hWaitForInput handle 0

--- The next character. The end of the input is an error.
hGetChar :: Handle -> IO Char
hGetChar (Handle handle) = IO (\_ -> finish (prim_getChar handle))

--- The next line, without its newline. The end of the input is an error.
hGetLine :: Handle -> IO String
hGetLine (Handle handle) = IO (\_ -> finish (prim_getLine handle))

--- Reads to the end at once, and closes the handle.
hGetContents :: Handle -> IO String
hGetContents (Handle handle) = IO (\_ -> blocksAfter [])
  where
    blocksAfter done = case prim_getBlock handle of
      (block, more) -> if more then blocksAfter (block : done) else Done (foldr unpackBlock [] (reverse (block : done)))

--- `hGetContents` on standard input.
getContents :: IO String
getContents = hGetContents stdin

--- Writes a character.
hPutChar :: Handle -> Char -> IO ()
hPutChar (Handle handle) c = IO (\_ -> finish (prim_putChar handle c))

--- Writes a string.
hPutStr :: Handle -> String -> IO ()
hPutStr (Handle handle) text = IO (\_ -> writeText handle text)

--- Writes a string and a newline.
hPutStrLn :: Handle -> String -> IO ()
hPutStrLn (Handle handle) text = IO (\_ -> writeLine handle text)

--- Writes a value as `show` gives it, and a newline.
hPrint :: Show a => Handle -> a -> IO ()
hPrint handle x = hPutStrLn handle (show x)
