-- A rewrite that an error breaks off leaves the file as it was.
import System.IO

main :: IO ()
main = do
  writeFile "notes.txt" "old\n"
  text <- readFile "notes.txt"
  rewrite text `catch` \_ -> putStrLn "broken off"
  readFile "notes.txt" >>= putStr

rewrite :: String -> IO ()
rewrite text = withFile "notes.txt" WriteMode (\handle -> hPutStr handle ("new " ++ text) >> error "stop")
