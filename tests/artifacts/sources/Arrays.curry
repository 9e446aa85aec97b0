-- Every instruction and primitive on slices, buffers, bits and bytes.

import Data.Bits
import qualified Data.ByteString as B
import qualified Data.HashTable as H
import qualified Data.Text as T
import qualified Data.Text.Encoding as T
import qualified Data.Text.IO as T
import qualified Data.Vector as V
import qualified Data.Vector.Mutable as M
import qualified Data.Vector.Unboxed as U
import qualified Data.Vector.Unboxed.Mutable as UM

bumped :: U.Unbox a => (a -> a) -> [a] -> IO (U.Vector a)
bumped change items = do
  vector <- U.thaw (U.fromList items)
  catch (UM.set (UM.drop 1 vector) (head items) >> failed) (\_ -> UM.modify vector change 1)
  U.freeze vector

main :: IO ()
main = do
  bumped (+ 1) [1, 2 ^ 70 :: Int] >>= print
  bumped (* 2) [0.5, 1.5 :: Float] >>= print
  bumped not [True, False] >>= print
  lazy <- V.thaw (V.drop 1 (V.fromList "abc" V.++ V.fromList "d"))
  M.swap lazy 0 2
  V.freeze lazy >>= print
  table <- H.fromList [(T.pack (show n), n) | n <- [1 .. 20 :: Int]]
  found <- H.lookup table (T.pack "17")
  let n = maybe 0 id found
      text = T.replicate 2 (T.pack "Gr\246\223e, ")
  print (n .&. 5, n .|. 2, xor n 3, shiftL n 70, shiftR n 2, popCount n)
  print (T.splitOn (T.pack ", ") text, T.breakOnEnd (T.pack "e") text, compare text (T.toUpper text))
  T.putStrLn (T.decodeUtf8 (B.append (T.encodeUtf8 text) (B.singleton 33)))
