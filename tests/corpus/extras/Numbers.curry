import Data.Bits
import Data.Foldable (foldl', foldr', foldlM, for_)
import Data.List.Extra (sortOn)
import Data.Ord
import Numeric.Show
import Text.Read (readEither, readMaybe)

numbers :: [Int]
numbers = [0, 1, -1, 37, -38, 2 ^ 62 - 1, 2 ^ 62, -(2 ^ 62), 2 ^ 100 + 5, -(2 ^ 70)]

floats :: [Float]
floats = [0.0, 0.004, 0.996, -3.14159, 2.675, 1234567.891, 1.0e21, 9.999e-7]

main = do
  print [(a .&. b, a .|. b, xor a b) | a <- numbers, b <- [6, -6, 2 ^ 62, -(2 ^ 64)]]
  print [(shiftL a n, shiftR a n) | a <- numbers, n <- [0, 1, 31, 62, 63, 64, 200]]
  print [([complement a, shift a (-2), shift a 2, setBit a 62, clearBit a 0, complementBit a 3], map (testBit a) [2, 99]) | a <- numbers]
  print (map popCount (filter (>= 0) numbers), bit 70 :: Int, zeroBits :: Int)
  for_ [Nothing, Just 0, Just 1, Just 3] (\places -> print [showFFloat places x "" | x <- floats])
  for_ [Nothing, Just 1, Just 3] (\places -> print [showEFloat places x "" | x <- floats])
  print [(showHex n "", showOct n "", showBin n "") | n <- filter (>= 0) numbers]
  print (map readMaybe ["12", " -3 ", "1 2", "", "x"] :: [Maybe Int])
  print (readEither "[1,2" :: Either String [Int], readMaybe "(True,'x')" :: Maybe (Bool, Char))
  print (sortOn negate numbers, sortOn length ["bb", "a", "cc", ""], comparing abs (-3) (2 :: Int), clamp (1, 5) (9 :: Int))
  print (compare (Down 'a') (Down 'b'), foldl' (-) 0 numbers, foldr' (-) 0 numbers)
  foldlM (\total n -> print total >> return (total + n)) 0 (take 3 numbers) >>= print
