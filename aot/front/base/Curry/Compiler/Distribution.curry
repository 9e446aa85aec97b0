-- The name, version and place of the Curry system.

module Curry.Compiler.Distribution
  ( curryCompiler, curryCompilerMajorVersion, curryCompilerMinorVersion, curryCompilerRevisionVersion
  , curryRuntime, curryRuntimeMajorVersion, curryRuntimeMinorVersion, baseVersion, installDir
  ) where

curryCompiler, curryRuntime, baseVersion, installDir :: String
curryCompiler = "tadka"
curryRuntime  = "tadka"
baseVersion   = "3.4.0"
installDir    = prim_installDirectory

curryCompilerMajorVersion, curryCompilerMinorVersion, curryCompilerRevisionVersion :: Int
curryCompilerMajorVersion    = prim_machineVersion !! 0
curryCompilerMinorVersion    = prim_machineVersion !! 1
curryCompilerRevisionVersion = prim_machineVersion !! 2

curryRuntimeMajorVersion, curryRuntimeMinorVersion :: Int
curryRuntimeMajorVersion = curryCompilerMajorVersion
curryRuntimeMinorVersion = curryCompilerMinorVersion
