-- The program's arguments and environment.

module System.Environment (getArgs, getProgName, getHostname, getEnv, setEnv, unsetEnv, isWindows, isPosix) where

getArgs :: IO [String]
getArgs = IO (\_ -> finish prim_arguments)

-- The name of the main module.
getProgName :: IO String
getProgName = IO (\_ -> finish prim_programName)

getHostname :: IO String
getHostname = IO (\_ -> finish prim_hostName)

-- Gives "" for a variable that is not set.
getEnv :: String -> IO String
getEnv name = IO (\_ -> finish (prim_getVariable (groundString name)))

setEnv :: String -> String -> IO ()
setEnv name value = IO (\_ -> finish (prim_setVariable (groundString name) (groundString value)))

unsetEnv :: String -> IO ()
unsetEnv name = IO (\_ -> finish (prim_unsetVariable (groundString name)))

isWindows :: Bool
isWindows = prim_isWindows

isPosix :: Bool
isPosix = not isWindows
