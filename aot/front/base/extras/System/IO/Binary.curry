--- Handles whose characters are bytes, from U+0000 to U+00FF. `Data.ByteString` reads and writes any handle unchanged.

module System.IO.Binary (openBinaryFile, withBinaryFile) where

import System.IO

--- As `openFile`, but each character is one byte, and a byte-order mark is kept.
openBinaryFile :: FilePath -> IOMode -> IO Handle
openBinaryFile path mode = openFile path mode >>= asBinary

--- As `withFile`, but each character is one byte, and a byte-order mark is kept.
withBinaryFile :: FilePath -> IOMode -> (Handle -> IO a) -> IO a
withBinaryFile path mode use = withFile path mode (\handle -> asBinary handle >>= use)
