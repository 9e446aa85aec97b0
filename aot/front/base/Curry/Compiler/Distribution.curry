--- The name, version and place of the Curry system.

module Curry.Compiler.Distribution
  ( curryCompiler, curryCompilerMajorVersion, curryCompilerMinorVersion, curryCompilerRevisionVersion
  , curryRuntime, curryRuntimeMajorVersion, curryRuntimeMinorVersion, baseVersion, installDir
  ) where

--- The names of the compiler and of its runtime, both `"tadka"`; the version of Curry's base library that this one
--- follows; and the folder of the running executable.
curryCompiler, curryRuntime, baseVersion, installDir :: String
curryCompiler = "tadka"
curryRuntime  = "tadka"
baseVersion   = "3.4.0"
installDir    = prim_installDirectory

--- The three numbers of the version of Tadka that runs the program.
curryCompilerMajorVersion, curryCompilerMinorVersion, curryCompilerRevisionVersion :: Int
curryCompilerMajorVersion    = prim_machineVersion !! 0
curryCompilerMinorVersion    = prim_machineVersion !! 1
curryCompilerRevisionVersion = prim_machineVersion !! 2

--- The first two numbers of the runtime's version, which are the compiler's.
curryRuntimeMajorVersion, curryRuntimeMinorVersion :: Int
curryRuntimeMajorVersion = curryCompilerMajorVersion
curryRuntimeMinorVersion = curryCompilerMinorVersion
