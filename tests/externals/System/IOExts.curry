-- Declares the external operations of the package `io-extra`.

module System.IOExts where

import System.IO

prim_execCmd :: String -> IO (Handle, Handle, Handle)
prim_execCmd external

prim_connectToCmd :: String -> IO Handle
prim_connectToCmd external

prim_notProvided :: IO ()
prim_notProvided external
