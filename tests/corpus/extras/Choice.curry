import Control.Search.AllValues (getAllValues)
import Control.Search.SetFunctions
import Control.Search.Unsafe (allValues)
import qualified Data.ByteString as B
import qualified Data.HashTable as H
import Data.IORef
import qualified Data.Text as T
import qualified Data.Vector as V
import qualified Data.Vector.Unboxed as U
import qualified Data.Vector.Unboxed.Mutable as UM
import System.IO.Unsafe

coin :: Int
coin = 0 ? 1

values = (T.pack "\233\&1", B.pack [65, 255], U.fromList [1.5, -2.0 :: Float], U.fromList "ab", V.fromList [Just (-1 :: Int)])

shared = let v = V.fromList [coin, 5] in (v V.! 0, v)

narrowed | V.fromList [x, 2] =:= V.fromList [1 :: Int, y] = (x, y) where x, y free

bound | t =:= T.pack "hi" & u =:= U.fromList [True] & v =:= V.singleton t = (T.length t, u, v) where t, u, v free

cyclic | v =:= Node (V.singleton v) = True where v free

data Tree = Node (V.Vector Tree)

wordOf text = anyOf (T.words text)

itemOf v = V.map (+ coin) v

-- What a reference and a vector hold after the same writes.
undone attempt = do
  reference <- newIORef (0 :: Int)
  vector <- UM.replicate 2 (0 :: Int)
  table <- H.fromList [("key", 0)]
  let put n = writeIORef reference n >> UM.write vector 1 n >> H.insert table "key" n
  put 1
  catch (put 2 >> attempt) (\_ -> return ())
  held <- sequence [Just <$> readIORef reference, Just <$> UM.read vector 1, H.lookup table "key"]
  print held

inner act = UM.replicate 1 (7 :: Int) >>= \vector -> getAllValues (unsafePerformIO (act vector)) >>= print

own = allValues (unsafePerformIO (UM.replicate 1 (3 :: Int) >>= \v -> UM.modify v (+ 1) 0 >> UM.read v 0) + coin)
