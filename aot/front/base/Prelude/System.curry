-- The primitives that reach outside the program, for the base modules and the external operations of packages.
-- Evaluating a call runs it, so each belongs inside an action. A string operand must be in ground normal form.

--- An open file, stream or connection. `System.IO` exports this type.
newtype Handle = Handle Int
  deriving Eq

prim_putChar :: Int -> Char -> ()
prim_putChar external

prim_getChar :: Int -> Char
prim_getChar external

prim_openFile :: String -> Int -> Int
prim_openFile external

prim_closeHandle, prim_abandonHandle, prim_flushHandle :: Int -> ()
prim_closeHandle external
prim_abandonHandle external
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

-- Some text, as UTF-8.
external data TextBlock

prim_getBlock :: Int -> ((TextBlock, Int), Bool)
prim_getBlock external

-- A place in a file, at which every reader gets the same block.
external data Bookmark

prim_newBookmark :: Int -> Bookmark
prim_newBookmark external

prim_readOn :: Bookmark -> ((TextBlock, Int), [Bookmark])
prim_readOn external

prim_blockByte :: TextBlock -> Int -> Int
prim_blockByte external

-- The characters of a block of so many bytes, and then the rest. They are unpacked a few hundred at a time.
unpackBlock :: (TextBlock, Int) -> String -> String
unpackBlock (block, size) rest = from 0
  where
    from start
      | start >= size = rest
      | otherwise = let end = boundary (start + 256) in end `seq` unpackBetween block start end (from end)
    boundary index
      | index >= size = size
      | isLaterByte (prim_blockByte block index) = boundary (index + 1)
      | otherwise = index

isLaterByte :: Int -> Bool
isLaterByte byte = byte >= 128 && byte < 192

-- Puts the characters between two bytes in front of a text, the last one first.
unpackBetween :: TextBlock -> Int -> Int -> String -> String
unpackBetween block start end text
  | end <= start = text
  | final < 128  = add (end - 1) final
  | otherwise    = gather (end - 1) 0 1 64
  where
    final = prim_blockByte block (end - 1)
    add index code = let c = chr code in c `seq` unpackBetween block start index (c : text)
    -- Each later byte holds six bits of the code, and takes one more bit from the first byte.
    gather index low weight room
      | isLaterByte byte = gather (index - 1) (low + (byte - 128) * weight) (64 * weight) (room `div` 2)
      | otherwise        = add index (low + (byte - 256 + 2 * room) * weight)
      where byte = prim_blockByte block index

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

-- The action that runs a primitive on a string.
withString :: (String -> a) -> String -> IO a
withString primitive text = IO (\_ -> finish (primitive (groundString text)))

-- The year, month and day at some days after 1 January 1970. Counting years from March puts the leap day last.
dateOfDay :: Int -> (Int, Int, Int)
dateOfDay days = (if month > 9 then year + 1 else year, (month + 2) `mod` 12 + 1, dayOfYear - daysBeforeMonth month + 1)
  where
    sinceYearZero = days + 719468
    estimate      = 400 * sinceYearZero `div` 146097 + 1
    year          = until (\candidate -> daysBeforeYear candidate <= sinceYearZero) pred estimate
    dayOfYear     = sinceYearZero - daysBeforeYear year
    month         = (5 * dayOfYear + 2) `div` 153

-- The inverse. A month or a day past the end runs over.
dayOfDate :: Int -> Int -> Int -> Int
dayOfDate year month day = daysBeforeYear (months `div` 12) + daysBeforeMonth (months `mod` 12) + day - 1 - 719468
  where
    months = 12 * year + month - 3

daysBeforeYear :: Int -> Int
daysBeforeYear year = 365 * year + year `div` 4 - year `div` 100 + year `div` 400

daysBeforeMonth :: Int -> Int
daysBeforeMonth monthsSinceMarch = (153 * monthsSinceMarch + 2) `div` 5

-- Passes on the year, month, day, hour, minute and second of a clock time in a zone, and then the zone.
withCalendarFields :: (Int -> Int -> Int -> Int -> Int -> Int -> Int -> a) -> Int -> Int -> a
withCalendarFields build zone clock = case dateOfDay (local `div` 86400) of
  (year, month, day) ->
    build year month day (local `div` 3600 `mod` 24) (local `div` 60 `mod` 60) (local `mod` 60) zone
 where
  local = clock + zone

-- `catch` keeps only the first result of its action.
firstGroundValue :: a -> a
firstGroundValue x = case prim_catch (\_ -> Done $## x) prim_raise of Done value -> value

prim_makeBinary, prim_closeSocket :: Int -> ()
prim_makeBinary external
prim_closeSocket external

asBinary :: Handle -> IO Handle
asBinary (Handle handle) = IO (\_ -> prim_makeBinary handle `seq` Done (Handle handle))

prim_listen :: String -> Int -> (Int, Int)
prim_listen external

prim_accept :: Int -> Int -> [(String, Handle)]
prim_accept external

prim_connect :: String -> Int -> Handle
prim_connect external

-- The port and the number of a new socket.
listenForClients :: String -> Int -> IO (Int, Int)
listenForClients host port = withString (\name -> prim_listen name port) host

clientWithin :: Int -> Int -> IO (Maybe (String, Handle))
clientWithin socket milliseconds = IO (\_ -> case prim_accept socket milliseconds of
  []         -> Done Nothing
  client : _ -> Done (Just client))

nextClient :: Int -> IO (String, Handle)
nextClient socket = clientWithin socket (-1) >>= maybe (nextClient socket) return

stopListening :: Int -> IO ()
stopListening socket = IO (\_ -> finish (prim_closeSocket socket))

connectTo :: String -> Int -> IO Handle
connectTo host port = withString (\name -> prim_connect name port) host
