-- Each primitive on the environment, processes and clocks. What differs between runs is only compared.

import Curry.Compiler.Distribution
import Data.Time
import System.CPUTime
import System.Environment
import System.IO
import System.IOExts
import System.Process

main :: IO ()
main = environment >> commands >> clocks >> prim_exitWith 0 >> putStrLn "not reached"

environment :: IO ()
environment = do
  getArgs >>= print
  getProgName >>= print
  getHostname >>= print . not . null
  print (isWindows, curryCompilerMajorVersion >= 0, not (null installDir))
  setEnv "TADKA_KEPT" "set"
  getEnv "TADKA_KEPT" >>= print
  unsetEnv "TADKA_KEPT"
  getEnv "TADKA_KEPT" >>= print

commands :: IO ()
commands = do
  getPID >>= print . (> 0)
  prim_system "exit 7" >>= print
  (input, output, errors) <- prim_execCmd "cat; echo complaint >&2"
  hPutStrLn input "started"
  hClose input
  mapM hGetLine [output, errors] >>= print
  both <- prim_connectToCmd "read line; echo got $line"
  hPutStrLn both "connected"
  hFlush both
  hGetLine both >>= print
  hClose both

clocks :: IO ()
clocks = do
  prim_sleep 0
  mapM (fmap (>= 0)) [getCPUTime, getElapsedTime] >>= print
  now <- getClockTime
  print (now > CTime 1000000000)
  CalendarTime _ _ _ _ _ _ zone <- prim_toCalendarTime now
  print (abs zone < 86400)
