-- What a roster must meet, and how a table says it:
--
--     kind,  name,    min, max, Mon,   Tue, Wed
--     shift, early,      ,    , 2,     2,   1
--     shift, late,       ,    , 1,     1,   1
--     staff, Nurse A,   1,   2, leave,    , late
--     ...
--
-- Rows above the header are skipped, and each column after `max` is a day. A `shift` row says how many people the shift
-- needs on each; list the shifts by the time at which they start. A `staff` row has the least and the most shifts that
-- someone works, either of which may be empty.
--
-- Under a day, `leave` is a day off that must be kept, and `off` or the name of a shift is a wish.

module Problem (Problem (..), Shift (..), Person (..), Request (..), off, parseProblem) where

import Csv
import Data.Char (isDigit, toLower)
import Data.List (inits, intercalate)

data Problem = Problem { days :: [String], shifts :: [Shift], staff :: [Person] }

data Shift = Shift { title :: String, demand :: [Int] }

data Person = Person { name :: String, fewest, most :: Int, requests :: [Request] }

-- A wish is for a duty: `off`, or the number of a shift, counted from 1.
data Request = None | Leave | Wish Int

off :: Int
off = 0

-- The cells of a row below the header.
data Entry = Entry { place :: Int, kind, label, minText, maxText :: String, daily :: [String] }

parseProblem :: String -> Either String Problem
parseProblem text = do
  rows <- parseCsv text
  case dropWhile isTitle rows of
    []            -> failAt 1 expectedHeader
    header : body -> do
      dayNames <- parseHeader header
      entries <- mapM (parseEntry (length dayNames)) body
      allShifts <- ofKind "shift" entries >>= mapM parseShift
      people <- ofKind "staff" entries >>= mapM (parsePerson allShifts)
      return (Problem dayNames allShifts people)
 where
  isTitle row = "kind" `notElem` map lower (cells row)

expectedHeader :: String
expectedHeader = "expected the header `kind,name,min,max,DAY,...`"

parseHeader :: Row -> Either String [String]
parseHeader (Row number header)
  | map lower fixed /= ["kind", "name", "min", "max"] = failAt number expectedHeader
  | null dayNames || any null dayNames = failAt number "each column after `max` needs the name of a day"
  | otherwise = Right dayNames
  where
    (fixed, dayNames) = splitAt 4 header

parseEntry :: Int -> Row -> Either String Entry
parseEntry dayCount (Row number row)
  | length row > 4 + dayCount = failAt number "the row has more cells than the header"
  | kind entry `notElem` ["shift", "staff"] = failAt number ("expected `shift` or `staff`, found " ++ quoted (cell 0))
  | null (label entry) = failAt number "the name is missing"
  | otherwise = Right entry
  where
    padded = take (4 + dayCount) (row ++ repeat "")
    cell column = padded !! column
    entry = Entry number (lower (cell 0)) (cell 1) (cell 2) (cell 3) (drop 4 padded)

-- There must be some, and their names must differ.
ofKind :: String -> [Entry] -> Either String [Entry]
ofKind wanted entries = case repeated of
  entry : _ -> failAt (place entry) (quoted (label entry) ++ " is listed twice")
  [] -> if null chosen then Left ("the table has no " ++ quoted wanted ++ " row") else Right chosen
 where
  chosen   = filter ((== wanted) . kind) entries
  names    = map (lower . label) chosen
  repeated = [entry | (entry, own, earlier) <- zip3 chosen names (inits names), own `elem` earlier]

parseShift :: Entry -> Either String Shift
parseShift entry
  | lower (label entry) `elem` ["off", "leave"] = failAt (place entry) (quoted (label entry) ++ " cannot name a shift")
  | not (null (minText entry ++ maxText entry)) = failAt (place entry) "`min` and `max` must be empty for a shift"
  | otherwise = Shift (label entry) <$> mapM (parseCount entry 0) (daily entry)

parsePerson :: [Shift] -> Entry -> Either String Person
parsePerson allShifts entry = do
  low <- parseCount entry 0 (minText entry)
  high <- parseCount entry (max low (length (daily entry))) (maxText entry)
  if low > high
    then failAt (place entry) "`min` is greater than `max`"
    else Person (label entry) low high <$> mapM request (daily entry)
 where
  meanings = ("leave", Leave) : zip ("off" : map (lower . title) allShifts) (map Wish [off ..])
  expected = "expected " ++ intercalate ", " (map (quoted . fst) meanings) ++ " or nothing, found "
  request cell
    | null cell = Right None
    | otherwise = maybe (failAt (place entry) (expected ++ quoted cell)) Right (lookup (lower cell) meanings)

parseCount :: Entry -> Int -> String -> Either String Int
parseCount entry ifEmpty cell
  | null cell = Right ifEmpty
  | isCount   = Right (read digits)
  | otherwise = failAt (place entry) ("expected a whole number up to 9999, found " ++ quoted cell)
  where
    (digits, rest) = span isDigit cell
    isCount        = length digits `elem` [1 .. 4] && rest `elem` ["", ".0", ".00", ",0", ",00"]

lower :: String -> String
lower = map toLower

quoted :: String -> String
quoted text = "`" ++ text ++ "`"
