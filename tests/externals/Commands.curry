import System.Environment
import System.IO
import System.IOExts
import System.Process

main :: IO ()
main = do
  putStr "before, "
  setEnv "GREETING" "hello there"
  prim_system "echo $GREETING; exit 7" >>= print
  unsetEnv "GREETING"
  prim_system "echo ${GREETING-unset}" >>= print
  (input, output, errors) <- prim_execCmd "tr a-z A-Z; echo $PPID >&2"
  hPutStr input "shout" >> hClose input
  hGetContents output >>= putStrLn
  liftM2 (==) (fmap read (hGetLine errors)) getPID >>= print
  echo <- prim_connectToCmd "cat"
  hReady echo >>= print
  hPutStrLn echo "there and back" >> hFlush echo
  hWaitForInputs [echo] (-1) >>= print
  hGetLine echo >>= putStrLn
  hClose echo
  prim_sleep 0
  putStrLn "flushed at the exit"
  prim_exitWith 5 `catch` \_ -> putStrLn "caught"
