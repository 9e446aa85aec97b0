-- The primitives on sockets, and those that read bytes.

import qualified Data.ByteString as B
import qualified Data.Text.IO as T
import Network.Socket
import System.IO
import System.IO.Binary

main :: IO ()
main = do
  (port, socket) <- listenAt "127.0.0.1" 0
  client <- connectToSocket "127.0.0.1" port
  (_, server) <- accept socket
  hPutStr client "one\ntw\246" >> hClose client
  T.hGetLine server >>= print
  B.hGetContents server >>= print
  close socket
  withBinaryFile "bytes" WriteMode (\file -> hPutStr file "\255")
  B.readFile "bytes" >>= print
