-- Counts the lines of an access log by their method, their path and their status.

import qualified Data.ByteString.Char8 as Bytes
import Data.ByteString.Char8 (ByteString)
import qualified Data.HashTable as Table
import Data.HashTable (HashTable)
import Data.List (sort)
import System.Environment (getArgs)

type Counts = HashTable ByteString Int

count :: Counts -> ByteString -> IO ()
count counts field = Table.insertWith counts (+) field 1

report :: Counts -> IO ()
report counts = do
  entries <- Table.toList counts
  print (length entries)
  mapM_ (\(n, field) -> putStrLn (Bytes.unpack field ++ " " ++ show (negate n)))
        (take 3 (sort [(negate n, field) | (field, n) <- entries]))

main :: IO ()
main = do
  [path] <- getArgs
  [methods, pages, statuses] <- mapM (\_ -> Table.new) [1 .. 3 :: Int]
  let step () line = case Bytes.split ' ' line of
        _ : _ : method : page : status : _ -> count methods method >> count pages page >> count statuses status
        _ -> return ()
  Bytes.foldLines step () path
  mapM_ report [methods, pages, statuses]
