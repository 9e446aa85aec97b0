import Data.List (partition)
import qualified Data.Vector as V
import qualified Data.Vector.Mutable as M
import qualified Data.Vector.Unboxed as U
import qualified Data.Vector.Unboxed.Mutable as UM

lists :: [[Int]]
lists = [[], [7], [3, -1, 2 ^ 70, 4, 3], [1 .. 3000]]

-- Each operation gives what its namesake on lists gives.
lazyLaws xs =
  [ V.toList v == xs, V.length v == n, V.null v == null xs, map (v V.!) [0 .. n - 1] == xs, v V.!? n == Nothing, v V.!? (-1) == Nothing
  , and [l (V.take k v) == take k xs && l (V.drop k v) == drop k xs | k <- [-1, 2, 9999]]
  , l (V.cons 0 v) == 0 : xs, l (V.snoc v 0) == xs ++ [0], l (v V.++ v) == xs ++ xs, l (V.concat [v, V.empty, v]) == xs ++ xs
  , l (V.reverse v) == reverse xs, l (V.map (* 2) v) == map (* 2) xs, l (V.imap (+) v) == zipWith (+) [0 ..] xs
  , l (V.indexed v) == zip [0 ..] xs, l (V.concatMap (V.replicate 2) v) == concatMap (replicate 2) xs
  , l (V.zipWith (-) v (V.drop 1 v)) == zipWith (-) xs (drop 1 xs), V.unzip (V.zip v v) == (v, v)
  , l (V.filter odd v) == filter odd xs, both l (V.partition odd v) == partition odd xs, both l (V.span odd v) == span odd xs
  , V.elem 4 v == elem 4 xs, V.foldl' (-) 0 v == foldl (-) 0 xs, V.foldr (-) 0 v == foldr (-) 0 xs, V.sum v == foldr (+) 0 xs
  , l (V.generate n (xs !!)) == xs, l (V.force (V.drop 1 v)) == drop 1 xs, read (show v) == v, show v == show xs
  , null xs || V.maximum v == foldr1 max xs && v V.! V.minIndex v == foldr1 min xs && V.last v == head (reverse xs)
  , null xs || l (v V.// [(0, 9), (0, 8)]) == 8 : tail xs && l (V.accum (+) v [(0, 1), (0, 2)]) == head xs + 3 : tail xs
  ]
  where
    v = V.fromList xs
    n = length xs
    l u = V.toList u

unboxedLaws xs =
  [ U.toList v == xs, U.length v == n, map (v U.!) [0 .. n - 1] == xs, v U.!? n == Nothing
  , and [l (U.take k v) == take k xs && l (U.drop k v) == drop k xs | k <- [-1, 2, 9999]]
  , l (v U.++ v) == xs ++ xs, l (U.concat []) == take 0 xs, l (U.reverse v) == reverse xs, l (U.map id v) == xs
  , l (U.zipWith max v (U.drop 1 v)) == zipWith max xs (drop 1 xs), U.foldr (:) [] v == xs, l (U.generate n (xs !!)) == xs
  , l (U.force (U.drop 1 v)) == drop 1 xs, show v == show xs, v === U.fromList xs, compare v (U.take 1 v) == compare xs (take 1 xs)
  , null xs || U.maximum v == foldr1 max xs && l (U.filter (> head xs) v) == filter (> head xs) xs
  , null xs || l (v U.// [(n - 1, head xs)]) == take (n - 1) xs ++ [head xs] && l (U.replicate 3 (head xs)) == replicate 3 (head xs)
  ]
  where
    v = U.fromList xs
    n = length xs
    l u = U.toList u

both f (a, b) = (f a, f b)

broken laws = [k | (k, False) <- zip [1 :: Int ..] laws]

main = do
  print (map (broken . lazyLaws) lists)
  print (map (broken . unboxedLaws) lists)
  print (map (broken . unboxedLaws . map (\n -> fromInt n / 4.0 :: Float)) lists)
  print (map (broken . unboxedLaws . map (\n -> chr (n `mod` 70000 `div` 3))) lists)
  print (map (broken . unboxedLaws . map odd) lists)

lazyItems = (V.length v, v V.! 1, V.length (V.map (+ 1) v)) where v = V.fromList [failed, 2, error "unused" :: Int]

mutable = do
  v <- M.generate 6 (* 10)
  let middle = M.slice 2 3 v
  M.write middle 0 failed >> M.write v 2 1 >> M.modify middle (+ 5) 1 >> M.swap v 0 5
  frozen <- V.freeze v
  old <- M.exchange middle 2 9
  M.move (M.take 4 v) (M.drop 2 v)
  grown <- M.grow middle 1
  M.write grown 3 old >> M.set (M.take 1 grown) 0
  mapM V.freeze [v, middle, grown] >>= \later -> print (frozen, later)

flat = do
  v <- UM.replicate 4 0.5
  UM.write v 1 (2.0 :: Float) >> UM.modify v (* 3) 1 >> UM.swap v 1 3
  copy <- UM.clone v
  UM.set v 0
  letters <- U.thaw (U.fromList "a\8364c")
  UM.write letters 2 '\128512'
  marks <- UM.new 3
  UM.write marks 1 True
  long <- UM.grow `flip` 1 =<< UM.replicate 2 (2 ^ 64 :: Int)
  UM.modify long (+ 1) 0
  U.freeze copy >>= print >> U.freeze letters >>= print >> U.freeze marks >>= print >> U.freeze long >>= print

readAt i = UM.replicate 3 'x' >>= \v -> UM.read v i >>= print

writeAt i = M.replicate 3 'x' >>= \v -> M.write (M.drop 1 v) i 'y'
