-- Text comes in blocks of UTF-8.
import System.IO

main :: IO ()
main = do
  writeFile "text.txt" "a\233\8364\128512z"
  readFile "text.txt" >>= print . map ord
  openFile "text.txt" ReadMode >>= hGetContents >>= print . length
