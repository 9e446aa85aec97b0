--- The program's arguments and environment.

module System.Environment (getArgs, getProgName, getHostname, getEnv, setEnv, unsetEnv, isWindows, isPosix) where

--- The arguments that follow the program on the command line.
getArgs :: IO [String]
getArgs = IO (\_ -> finish prim_arguments)

--- The name of the main module.
getProgName :: IO String
getProgName = IO (\_ -> finish prim_programName)

--- The name of this computer.
getHostname :: IO String
getHostname = IO (\_ -> finish prim_hostName)

--- The value of an environment variable, or `""` if it is not set.
getEnv :: String -> IO String
getEnv name = IO (\_ -> finish (prim_getVariable (groundString name)))

--- Sets an environment variable, for child processes too.
setEnv :: String -> String -> IO ()
setEnv name value = IO (\_ -> finish (prim_setVariable (groundString name) (groundString value)))

--- Removes an environment variable.
unsetEnv :: String -> IO ()
unsetEnv name = IO (\_ -> finish (prim_unsetVariable (groundString name)))

--- Whether the operating system is Windows.
isWindows :: Bool
isWindows = prim_isWindows

--- Whether the operating system is any other than Windows.
isPosix :: Bool
isPosix = not isWindows
