-- Input and output through handles. Text is UTF-8.

module System.IO
  ( Handle, IOMode (..), SeekMode (..), stdin, stdout, stderr, openFile, withFile, hClose, hFlush, hSeek
  , hIsEOF, isEOF, hIsReadable, hIsWritable, hIsTerminalDevice, hWaitForInput, hWaitForInputs, hReady
  , hGetChar, hGetLine, hGetContents, getContents, hPutChar, hPutStr, hPutStrLn, hPrint
  ) where

data IOMode = ReadMode | WriteMode | AppendMode

data SeekMode = AbsoluteSeek | RelativeSeek | SeekFromEnd

stdin, stdout, stderr :: Handle
stdin  = Handle 0
stdout = Handle 1
stderr = Handle 2

openFile :: String -> IOMode -> IO Handle
openFile path mode = IO (\_ -> case finish (prim_openFile (groundString path) number) of Done handle -> held handle)
  where
    -- Asking this tells the machine that this is no lazy text, so it sees what is appended later.
    held handle = prim_isReadable handle `seq` Done (Handle handle)
    number = case mode of
      ReadMode   -> 0
      WriteMode  -> 1
      AppendMode -> 2

withFile :: FilePath -> IOMode -> (Handle -> IO a) -> IO a
withFile path mode use = do
  handle <- openFile path mode
  result <- use handle `catch` \problem -> abandon handle >> ioError problem
  hClose handle
  return result

-- Closes a handle after an error. A file that the program has read and was rewriting keeps its old text.
abandon :: Handle -> IO ()
abandon (Handle handle) = IO (\_ -> finish (prim_closeHandle (negate handle)))

hClose :: Handle -> IO ()
hClose (Handle handle) = IO (\_ -> finish (prim_closeHandle handle))

hFlush :: Handle -> IO ()
hFlush (Handle handle) = IO (\_ -> finish (prim_flushHandle handle))

hSeek :: Handle -> SeekMode -> Int -> IO ()
hSeek (Handle handle) mode bytes = IO (\_ -> finish (prim_seekHandle handle origin bytes))
  where
    origin = case mode of
      AbsoluteSeek -> 0
      RelativeSeek -> 1
      SeekFromEnd  -> 2

hIsEOF :: Handle -> IO Bool
hIsEOF (Handle handle) = IO (\_ -> finish (prim_isAtEnd handle))

isEOF :: IO Bool
isEOF = hIsEOF stdin

hIsReadable :: Handle -> IO Bool
hIsReadable (Handle handle) = IO (\_ -> finish (prim_isReadable handle))

hIsWritable :: Handle -> IO Bool
hIsWritable (Handle handle) = IO (\_ -> finish (prim_isWritable handle))

hIsTerminalDevice :: Handle -> IO Bool
hIsTerminalDevice (Handle handle) = IO (\_ -> finish (prim_isTerminal handle))

-- Waits some milliseconds, or for ever if they are negative.
hWaitForInput :: Handle -> Int -> IO Bool
hWaitForInput handle milliseconds = fmap (>= 0) (hWaitForInputs [handle] milliseconds)

-- Gives the index of a handle that is ready, or -1.
hWaitForInputs :: [Handle] -> Int -> IO Int
hWaitForInputs handles milliseconds =
  IO (\_ -> finish (prim_waitForInput (groundNormalForm [handle | Handle handle <- handles]) milliseconds))

hReady :: Handle -> IO Bool
hReady handle = hWaitForInput handle 0

hGetChar :: Handle -> IO Char
hGetChar (Handle handle) = IO (\_ -> finish (prim_getChar handle))

hGetLine :: Handle -> IO String
hGetLine (Handle handle) = IO (\_ -> finish (prim_getLine handle))

-- Reads to the end at once, and closes the handle.
hGetContents :: Handle -> IO String
hGetContents (Handle handle) = IO (\_ -> chunksAfter [])
  where
    chunksAfter done = case prim_getChunk handle of
      (chunk, more) -> if more then chunksAfter (chunk : done) else Done (foldl (flip (++)) chunk done)

getContents :: IO String
getContents = hGetContents stdin

hPutChar :: Handle -> Char -> IO ()
hPutChar (Handle handle) c = IO (\_ -> finish (prim_putChar handle c))

hPutStr :: Handle -> String -> IO ()
hPutStr (Handle handle) text = IO (\_ -> writeText handle text)

hPutStrLn :: Handle -> String -> IO ()
hPutStrLn (Handle handle) text = IO (\_ -> writeLine handle text)

hPrint :: Show a => Handle -> a -> IO ()
hPrint handle x = hPutStrLn handle (show x)
