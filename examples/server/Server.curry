-- A small store of keys and values, for one client at a time. It listens on this computer only.
--
--     tadka run Server.curry -- 4000
--
-- A client sends lines: `set KEY VALUE`, `get KEY`, or `stop`, which ends the server.

import qualified Data.HashTable as Table
import Data.HashTable (HashTable)
import qualified Data.Text as Text
import Data.Text (Text)
import qualified Data.Text.IO as Text
import Network.Socket
import System.Environment (getArgs)
import System.IO
import Text.Read (readMaybe)

type Store = HashTable Text Text

answer :: Store -> [Text] -> IO Text
answer store request = case request of
  [verb, key]        | verb == Text.pack "get" -> maybe (Text.pack "none") id <$> Table.lookup store key
  verb : key : value | verb == Text.pack "set" -> Table.insert store key (Text.unwords value) >> return (Text.pack "ok")
  _ -> return (Text.pack "unknown request")

-- Answers a client until it leaves, and says whether the server is to go on. An error undoes the changes under its
-- `catch`, so only the reading and the writing are there.
converse :: Store -> Handle -> IO Bool
converse store client = catch (Just . Text.words <$> Text.hGetLine client) (\_ -> return Nothing) >>= \request ->
  case request of
    Nothing    -> return True
    Just [verb] | verb == Text.pack "stop" -> return False
    Just parts -> do
      reply <- answer store parts
      quietly (Text.hPutStrLn client reply >> hFlush client)
      converse store client

quietly :: IO () -> IO ()
quietly action = catch action (\_ -> return ())

serve :: Socket -> IO ()
serve socket = Table.new >>= next
  where
    next store = do
      (_, client) <- accept socket
      goesOn <- converse store client
      quietly (hClose client)
      if goesOn then next store else close socket

-- Sends some requests to a server of its own, and prints the replies.
demonstration :: IO ()
demonstration = do
  (port, socket) <- listenAt "127.0.0.1" 0
  client <- connectToSocket "127.0.0.1" port
  hPutStr client (unlines ["get tea", "set tea masala chai", "get tea", "brew", "stop"]) >> hFlush client
  serve socket
  hGetContents client >>= putStr

main :: IO ()
main = getArgs >>= \arguments -> case map readMaybe arguments of
  [Just port] -> listenAt "127.0.0.1" port >>= serve . snd
  _           -> hPutStrLn stderr "give the number of a port"
