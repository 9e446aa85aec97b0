-- Sums up an access log of any size from standard input: for each path, its requests, its errors and its mean time.
-- A line has a client, a method, a path, a status and the milliseconds that the request took.

import qualified Data.HashTable as Table
import Data.HashTable (HashTable)
import Data.List.Extra (sortOn)
import qualified Data.Text as Text
import Data.Text (Text)
import qualified Data.Text.IO as Text
import qualified Data.Text.Read as Text
import Numeric.Show (showFFloat)
import System.IO (hPutStrLn, stderr, stdin)

data Tally = Tally { requests, errors, milliseconds :: Int }

plus :: Tally -> Tally -> Tally
plus (Tally a b c) (Tally x y z) = ((Tally $! a + x) $! b + y) $! c + z

number :: Text -> Maybe Int
number text = case Text.decimal text of
  Right (n, rest) | Text.null rest -> Just n
  _ -> Nothing

parse :: Text -> Maybe (Text, Tally)
parse line = case Text.words line of
  [_, _, path, status, time] -> do
    code <- number status
    taken <- number time
    return (path, Tally 1 (if code >= 400 then 1 else 0) taken)
  _ -> Nothing

-- Takes the number of a line, and gives that of the next.
record :: HashTable Text Tally -> Int -> Text -> IO Int
record tallies position line = do
  case parse line of
    Just (path, tally) -> Table.insertWith tallies plus path tally
    Nothing            -> hPutStrLn stderr ("line " ++ show position ++ " is no request")
  return (position + 1)

row :: Text -> [String] -> Text
row name figures = Text.concat (Text.justifyLeft 12 ' ' name : map (Text.justifyRight 10 ' ' . Text.pack) figures)

main :: IO ()
main = do
  tallies <- Table.new
  _ <- Text.hFoldLines (record tallies) 1 stdin
  busiest <- sortOn (negate . requests . snd) <$> Table.toList tallies
  Text.putStrLn (row (Text.pack "path") ["requests", "errors", "mean ms"])
  mapM_ (\(path, tally) -> Text.putStrLn (row path [show (requests tally), show (errors tally), mean tally])) busiest
 where
  mean tally = showFFloat (Just 1) (fromInt (milliseconds tally) / fromInt (requests tally)) ""
