-- Reads comma-separated values, as spreadsheets save them.

module Csv (Row (..), failAt, parseCsv) where

import Data.Char (isSpace)
import Data.List.Extra (maximumOn)

data Row = Row { line :: Int, cells :: [String] }

failAt :: Int -> String -> Either String a
failAt number complaint = Left ("line " ++ show number ++ " of the table: " ++ complaint)

-- The rows that are not blank, without the empty cells at their ends. Commas, semicolons or tabs separate the cells,
-- whichever the text has most of.
parseCsv :: String -> Either String [Row]
parseCsv text
  | '\NUL' `elem` text = Left "the file is not plain text; save it as CSV in UTF-8"
  | otherwise          = filter (not . null . cells) <$> rowsFrom 1 (withPlainLineEnds (dropWhile (== '\xFEFF') text))
  where
    separator = maximumOn (\char -> length (filter (== char) text)) ",;\t"

    rowsFrom number input
      | null input = Right []
      | otherwise  = do
          (row, rest) <- splitRow separator number input
          later <- rowsFrom (number + 1 + length (filter (== '\n') (concat row))) rest
          return (Row number (dropWhileEnd null (map (unwords . words) row)) : later)

splitRow :: Char -> Int -> String -> Either String ([String], String)
splitRow separator number input = do
  (cell, rest) <- case dropWhile isPadding input of
    '"' : inside -> splitQuoted number inside
    plain        -> Right (break (`elem` [separator, '\n']) plain)
  case dropWhile isPadding rest of
    [] -> Right ([cell], [])
    next : more
      | next == '\n'      -> Right ([cell], more)
      | next == separator -> (\(others, after) -> (cell : others, after)) <$> splitRow separator number more
      | otherwise         -> failAt number "a cell goes on after its closing quote"
 where
  isPadding char = isSpace char && char `notElem` [separator, '\n']

-- Inside quotes, two quotes stand for one.
splitQuoted :: Int -> String -> Either String (String, String)
splitQuoted number input = case break (== '"') input of
  (part, '"' : '"' : more) -> (\(cell, rest) -> (part ++ '"' : cell, rest)) <$> splitQuoted number more
  (part, '"' : rest)       -> Right (part, rest)
  _                        -> failAt number "a quote is never closed"

withPlainLineEnds :: String -> String
withPlainLineEnds text = case text of
  '\r' : '\n' : rest -> '\n' : withPlainLineEnds rest
  '\r' : rest        -> '\n' : withPlainLineEnds rest
  char : rest        -> char : withPlainLineEnds rest
  []                 -> []

dropWhileEnd :: (a -> Bool) -> [a] -> [a]
dropWhileEnd unwanted = reverse . dropWhile unwanted . reverse
