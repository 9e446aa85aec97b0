-- Declares the external operations of the package `directory`.

module System.Directory where

import Data.Time (ClockTime)

prim_doesFileExist :: FilePath -> IO Bool
prim_doesFileExist external

prim_doesDirectoryExist :: FilePath -> IO Bool
prim_doesDirectoryExist external

prim_fileSize :: FilePath -> IO Int
prim_fileSize external

prim_getModificationTime :: FilePath -> IO ClockTime
prim_getModificationTime external

getCurrentDirectory :: IO FilePath
getCurrentDirectory external

prim_setCurrentDirectory :: FilePath -> IO ()
prim_setCurrentDirectory external

prim_getDirectoryContents :: FilePath -> IO [FilePath]
prim_getDirectoryContents external

prim_createDirectory :: FilePath -> IO ()
prim_createDirectory external

prim_removeDirectory :: FilePath -> IO ()
prim_removeDirectory external

prim_removeFile :: FilePath -> IO ()
prim_removeFile external

prim_renameFile :: FilePath -> FilePath -> IO ()
prim_renameFile external

prim_renameDirectory :: FilePath -> FilePath -> IO ()
prim_renameDirectory external
