-- As much of the package `process` as the tests of embedding need.

module System.Process (exitWith, sleep) where

exitWith :: Int -> IO a
exitWith code = prim_exitWith $# code

sleep :: Int -> IO ()
sleep seconds = prim_sleep $# seconds

prim_exitWith :: Int -> IO a
prim_exitWith external

prim_sleep :: Int -> IO ()
prim_sleep external
