import qualified Data.ByteString as B
import Network.Socket
import System.IO

report action = catch (action >> return ()) (\(IOError message) -> putStrLn (unwords (take 4 (words message))))

main = do
  (port, socket) <- listenAt "127.0.0.1" 0
  waitForSocketAccept socket 0 >>= print . fmap fst
  client <- connectToSocket "127.0.0.1" port
  (address, server) <- accept socket
  putStrLn address
  hWaitForInput server 10 >>= print
  B.hPut client (B.pack [0 .. 255]) >> hFlush client
  hWaitForInputs [client, server] (-1) >>= print
  B.hGet server 256 >>= print . (== [0 .. 255]) . B.unpack
  hPutStr server "gr\246\223e\nend" >> hClose server
  hGetContents client >>= print
  report (listenAt "127.0.0.1" port)
  close socket
  report (accept socket)
  report (listenAt "127.0.0.1" 70000)
