import qualified Data.ByteString as B
import qualified Data.Text as T
import qualified Data.Text.IO as T
import System.IO

main = do
  T.getLine >>= T.putStrLn . T.toUpper
  B.hGet stdin 2 >>= print
  getLine >>= putStrLn
  T.interact (T.unlines . map T.reverse . T.lines)
