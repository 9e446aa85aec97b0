import Data.Char
import qualified Data.ByteString as B
import qualified Data.ByteString.Char8 as C

samples = [B.empty, B.singleton 200, B.pack [255, 10, 44, 128, 44], C.pack " -12 to 7\nand\n\n more "]

each name f = putStrLn (name ++ " " ++ show (map f samples))

main = do
  each "unpack" (\b -> (B.unpack b, C.unpack b, B.length b, B.null b))
  each "cons" (\b -> (B.cons 65 b, B.snoc b 200, C.cons 'x' b, C.snoc b 'y', B.append b b))
  each "uncons" (\b -> (B.uncons b, B.unsnoc b, C.uncons b))
  print [([B.head b, B.last b], B.tail b, B.init b, [C.head b, C.last b]) | b <- tail samples]
  each "map" (\b -> (B.unpack (B.map (+ 1) b), B.reverse b, B.concatMap (B.replicate 2) b))
  each "folds" (\b -> (B.foldl (flip (:)) [] b, B.foldl' max 0 b, B.foldr (:) [7] b, C.foldl' (flip (:)) "" b))
  each "tests" (\b -> [B.any (> 127) b, B.all (< 128) b, B.elem 44 b, C.any isDigit b, C.all isSpace b, C.elem 'o' b])
  each "take" (\b -> [(B.take n b, B.drop n b, B.takeEnd n b, B.dropEnd n b) | n <- [-1, 2, 99]])
  each "cuts" (\b -> (B.splitAt 2 b, B.span (> 10) b, B.break (== 44) b, [B.takeWhile (> 10) b, B.dropWhile (> 10) b, B.dropWhileEnd (< 50) b]))
  each "split" (\b -> (B.split 44 b, B.splitWith (< 11) b, C.split ' ' b))
  each "parts" (\b -> (B.isPrefixOf (B.pack [255]) b, B.isSuffixOf (C.pack "e ") b, B.isInfixOf (C.pack "and") b))
  each "stripPrefix" (\b -> (B.stripPrefix (C.pack " -") b, B.stripSuffix (C.pack ",") b, B.breakSubstring (C.pack "to") b))
  each "search" (\b -> (B.find (> 100) b, B.filter even b, [B.elemIndex 44 b, B.elemIndexEnd 44 b, B.findIndex (< 11) b], B.count 10 b))
  each "index" (\b -> [B.indexMaybe b n | n <- [-1, 0, 4, 5]])
  each "zipWith" (\b -> B.zipWith max b (B.drop 1 b))
  each "lines" (\b -> (C.lines b, C.words b, C.unlines (C.words b), C.unwords (C.lines b), C.strip b))
  each "readInt" (C.readInt . C.dropWhile isSpace)
  each "order" (\b -> [compare b other | other <- samples])
  print (B.intercalate (C.pack ", ") samples, B.concat samples, C.replicate 3 'x', B.length (B.pack (replicate 70000 1)))
