-- The primitives that reach outside the program, for the base modules and the external operations of packages.
-- Evaluating a call runs it, so each belongs inside an action. A string operand must be in ground normal form.

-- `System.IO` exports this type.
newtype Handle = Handle Int
  deriving Eq

prim_putChar :: Int -> Char -> ()
prim_putChar external

prim_getChar :: Int -> Char
prim_getChar external

prim_openFile :: String -> Int -> Int
prim_openFile external

prim_closeHandle, prim_flushHandle :: Int -> ()
prim_closeHandle external
prim_flushHandle external

prim_seekHandle :: Int -> Int -> Int -> ()
prim_seekHandle external

prim_isAtEnd, prim_isReadable, prim_isWritable, prim_isTerminal :: Int -> Bool
prim_isAtEnd external
prim_isReadable external
prim_isWritable external
prim_isTerminal external

prim_waitForInput :: [Int] -> Int -> Int
prim_waitForInput external

prim_getLine :: Int -> String
prim_getLine external

prim_getChunk :: Int -> (String, Bool)
prim_getChunk external

prim_arguments :: [String]
prim_arguments external

prim_programName, prim_hostName, prim_installDirectory, prim_workingDirectory :: String
prim_programName external
prim_hostName external
prim_installDirectory external
prim_workingDirectory external

prim_isWindows :: Bool
prim_isWindows external

prim_getVariable :: String -> String
prim_getVariable external

prim_setVariable, prim_renamePath :: String -> String -> ()
prim_setVariable external
prim_renamePath external

prim_unsetVariable, prim_changeDirectory, prim_makeDirectory, prim_deleteDirectory, prim_deleteFile :: String -> ()
prim_unsetVariable external
prim_changeDirectory external
prim_makeDirectory external
prim_deleteDirectory external
prim_deleteFile external

prim_machineVersion :: [Int]
prim_machineVersion external

prim_isFile, prim_isDirectory :: String -> Bool
prim_isFile external
prim_isDirectory external

prim_sizeOfFile, prim_timeOfFile, prim_runCommand, prim_connectCommand :: String -> Int
prim_sizeOfFile external
prim_timeOfFile external
prim_runCommand external
prim_connectCommand external

prim_listDirectory :: String -> [String]
prim_listDirectory external

prim_startCommand :: String -> [Int]
prim_startCommand external

prim_processId, prim_processorTime, prim_elapsedTime, prim_clockTime :: Int
prim_processId external
prim_processorTime external
prim_elapsedTime external
prim_clockTime external

prim_exitProcess :: Int -> a
prim_exitProcess external

prim_sleepSeconds :: Int -> ()
prim_sleepSeconds external

prim_zoneOffset, prim_machineFigure :: Int -> Int
prim_zoneOffset external
prim_machineFigure external

prim_collectGarbage :: ()
prim_collectGarbage external

prim_readGlobal :: String -> [a]
prim_readGlobal external

prim_writeGlobal :: String -> a -> ()
prim_writeGlobal external
