-- Declares the external operations of the package `process`.

module System.Process where

getPID :: IO Int
getPID external

prim_system :: String -> IO Int
prim_system external

prim_exitWith :: Int -> IO _
prim_exitWith external

prim_sleep :: Int -> IO ()
prim_sleep external
