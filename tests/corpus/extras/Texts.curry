import Data.Char
import qualified Data.Text as T
import qualified Data.Text.Encoding as T
import qualified Data.Text.Read as T
import qualified Data.ByteString as B

samples = map T.pack ["", "a", " größe  \8364 \128512x ", "a,b,,c,", "one\ntwo\r\n\nthree"]

each name f = putStrLn (name ++ " " ++ show (map f samples))

filled name f = putStrLn (name ++ " " ++ show (map f (tail samples)))

comma = T.pack ","

main = do
  each "unpack" T.unpack
  each "length" T.length
  each "null" T.null
  each "cons" (T.cons '\233')
  each "snoc" (`T.snoc` '\128512')
  each "uncons" T.uncons
  each "unsnoc" T.unsnoc
  filled "ends" (\t -> (T.head t, T.last t, T.tail t, T.init t))
  each "map" (T.map (\c -> if isSpace c then '_' else succ c))
  each "intersperse" (T.intersperse '.')
  each "reverse" T.reverse
  each "replace" (T.replace comma (T.pack "<>"))
  each "case" (\t -> (T.toUpper t, T.toLower (T.toUpper t)))
  each "justify" (\t -> (T.justifyLeft 4 '.' t, T.justifyRight 4 '.' t, T.center 4 '.' t, T.center 10 '.' t))
  each "folds" (\t -> (T.foldl (flip (:)) "" t, T.foldl' (\n c -> n + ord c) 0 t, T.foldr (:) "!" t))
  each "concatMap" (T.concatMap (\c -> T.pack [c, c]))
  each "tests" (\t -> (T.any isUpper t, T.any (> 'z') t, T.all (< 'z') t, T.elem 'a' t))
  each "replicate" (\t -> (T.replicate 3 t, T.replicate (-1) t))
  each "take" (\t -> [T.take n t | n <- [-1, 0, 5, 11, 99]])
  each "drop" (\t -> [T.drop n t | n <- [-1, 0, 5, 11, 99]])
  each "from the end" (\t -> [(T.takeEnd n t, T.dropEnd n t) | n <- [-1, 3, 99]])
  each "while" (\t -> (T.takeWhile (/= ',') t, T.dropWhile (/= '\8364') t, T.takeWhileEnd (/= 'e') t, T.dropWhileEnd (/= 'e') t))
  each "strip" (\t -> (T.strip t, T.stripStart t, T.stripEnd t, T.dropAround (< 'c') t))
  each "cuts" (\t -> (T.splitAt 4 t, T.span (< '\200') t, T.break (== ',') t))
  each "breakOn" (\t -> (T.breakOn (T.pack ",,") t, T.breakOnEnd comma t))
  each "group" (\t -> (T.group t, T.groupBy (<) t))
  each "split" (\t -> (T.splitOn comma t, T.split isSpace t, T.chunksOf 4 t))
  each "lines" (\t -> (T.lines t, T.words t, T.unlines (T.words t), T.unwords (T.lines t)))
  each "parts" (\t -> (T.isPrefixOf (T.pack "a") t, T.isSuffixOf comma t, T.isInfixOf (T.pack "\223e") t, T.isInfixOf T.empty t))
  each "stripPrefix" (\t -> (T.stripPrefix (T.pack "a") t, T.stripSuffix (T.pack "three") t))
  each "filter" (\t -> (T.filter (> 'g') t, T.find (> 'z') t, T.partition (> 'g') t, T.findIndex (== 'x') t))
  filled "index" (\t -> T.index t (T.length t `div` 2))
  each "count" (T.count comma)
  each "zip" (T.zip (T.pack "\233a"))
  each "order" (\t -> [compare t u | u <- samples])
  each "equal" (\t -> [T.copy t == u | u <- samples])
  each "read" (\t -> read (show t) == t)
  each "bytes" (B.unpack . T.encodeUtf8)
  each "round trip" (T.decodeUtf8 . T.encodeUtf8)
  each "Latin-1" (T.decodeLatin1 . T.encodeUtf8)
  print (T.intercalate comma samples, T.concat samples, T.length (T.pack (concat (replicate 5000 "a\233"))))
  print [T.signed T.decimal (T.pack s) :: Either String (Int, T.Text) | s <- ["12a", "-7", "+0", "x", ""]]
  print [T.hexadecimal (T.pack s) :: Either String (Int, T.Text) | s <- ["0xFFg", "1a"]]
  print [either (const Nothing) Just (T.double (T.pack s)) | s <- ["3", "-0.25x", "1.5e2", "2.e", "e"]]
