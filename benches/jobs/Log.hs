import qualified Data.ByteString.Char8 as Bytes
import qualified Data.ByteString.Lazy.Char8 as Lazy
import Data.List (foldl', sort)
import qualified Data.Map.Strict as Map
import System.Environment (getArgs)

type Counts = Map.Map Bytes.ByteString Int

data Tally = Tally !Counts !Counts !Counts

-- A new key is copied, since it would keep its whole chunk of the file.
count :: Bytes.ByteString -> Counts -> Counts
count field counts
  | Map.member field counts = Map.adjust (+ 1) field counts
  | otherwise = Map.insert (Bytes.copy field) 1 counts

step :: Tally -> Lazy.ByteString -> Tally
step tally@(Tally methods pages statuses) line = case Bytes.split ' ' (Lazy.toStrict line) of
  _ : _ : method : page : status : _ -> Tally (count method methods) (count page pages) (count status statuses)
  _ -> tally

report :: Counts -> IO ()
report counts = do
  print (Map.size counts)
  mapM_ (\(n, field) -> putStrLn (Bytes.unpack field ++ " " ++ show (negate n)))
        (take 3 (sort [(negate n, field) | (field, n) <- Map.toList counts]))

main :: IO ()
main = do
  [path] <- getArgs
  Tally methods pages statuses <- foldl' step (Tally Map.empty Map.empty Map.empty) . Lazy.lines <$> Lazy.readFile path
  mapM_ report [methods, pages, statuses]
