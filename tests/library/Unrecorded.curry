import Curry.Compiler.Distribution
import Data.Functor.Compose
import Data.Functor.Const
import Data.Monoid
import System.CPUTime
import System.Environment
import System.IO
import System.IO.Unsafe
import Text.Show

main :: IO ()
main = do
  writeFile "text" "one\ntwo\nλast"
  withFile "text" ReadMode $ \handle -> do
    hGetLine handle >>= putStrLn
    hSeek handle RelativeSeek 1 >> hGetLine handle >>= putStrLn
    hSeek handle SeekFromEnd (-5) >> hGetLine handle >>= putStrLn
    hIsEOF handle >>= print
    hSeek handle AbsoluteSeek 2 >> hGetChar handle >>= print
    mapM ($ handle) [hIsReadable, hIsWritable, hIsTerminalDevice, hReady] >>= print
    hPutChar handle 'x' `catch` \_ -> putStrLn "not for writing"
    hClose handle
    (hGetChar handle >>= print) `catch` \_ -> putStrLn "closed"
  writeFile "partial" ("kept" ++ failed) `catch` \_ -> readFile "partial" >>= putStrLn
  writeFile "long" (concat (replicate 3000 "a€"))
  liftM2 (==) (readFile "long") (openFile "long" ReadMode >>= hGetContents) >>= print
  readFile "long" >>= print . length
  (getLine >>= putStrLn) `catch` \_ -> putStrLn "no input"
  getProgName >>= putStrLn
  liftM2 (+) getCPUTime getElapsedTime >>= print . (>= 0)
