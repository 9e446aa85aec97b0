import qualified Data.ByteString as B
import qualified Data.ByteString.Char8 as C
import qualified Data.Text as T
import qualified Data.Text.Encoding as T
import qualified Data.Text.IO as T
import System.IO
import System.IO.Binary

mark = B.pack [239, 187, 191]

everything = B.append mark (B.concat (replicate 700 (B.pack [0 .. 255])))

main = do
  B.writeFile "one" everything
  B.readFile "one" >>= B.writeFile "two"
  B.readFile "two" >>= print . (== everything)
  withBinaryFile "one" ReadMode (\from -> hGetContents from >>= \chars -> withBinaryFile "three" WriteMode (`hPutStr` chars))
  B.readFile "three" >>= print . (== everything)
  withFile "one" ReadMode (\from -> hIsEOF from >> mapM (B.hGet from) [4, 0, 999999, 1]) >>= print . map B.length
  B.writeFile "saved" (B.append mark (T.encodeUtf8 (T.pack "gr\246\223e\r\n\r\nend")))
  T.readFile "saved" >>= print
  T.foldLines (\earlier line -> return (line : earlier)) [] "saved" >>= print . reverse
  T.appendFile "saved" (T.pack "!\n")
  withFile "saved" ReadMode (\from -> T.hGetLine from >> hGetLine from >> T.hGetContents from) >>= T.putStr
  B.writeFile "empty" B.empty
  C.foldLines (\count _ -> return (count + 1)) (0 :: Int) "empty" >>= print

latin use = B.writeFile "old" (C.pack "fine\ngr\246\223e\n") >> use "old"
