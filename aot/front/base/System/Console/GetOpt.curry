--- Reading the options of a command line, as GNU `getopt` does.

module System.Console.GetOpt (ArgOrder (..), OptDescr (..), ArgDescr (..), getOpt, getOpt', usageInfo) where

import Data.List (intercalate, isPrefixOf)

--- What to do at an argument that is no option. `RequireOrder` takes no options after it, `Permute` goes on, and
--- `ReturnInOrder` goes on and makes an option of it by a function.
data ArgOrder a = RequireOrder | Permute | ReturnInOrder (String -> a)

--- An option's letters, long names, argument and explanation.
data OptDescr a = Option [Char] [String] (ArgDescr a) String

--- Whether an option takes no argument, needs one or may have one, and how its result is made. The string names the
--- argument in `usageInfo`.
data ArgDescr a = NoArg a | ReqArg (String -> a) String | OptArg (Maybe String -> a) String

data Item a = Known a | Operand String | Unknown String | Mistake String

--- Parses a command line into the options, the other arguments and the error messages. A long name may be cut short
--- while it stays unique, and `--` ends the options.
getOpt :: ArgOrder a -> [OptDescr a] -> [String] -> ([a], [String], [String])
getOpt order options arguments = (known, operands, mistakes ++ map unrecognized unknowns)
  where
    (known, operands, unknowns, mistakes) = getOpt' order options arguments
    unrecognized option = "unrecognized option `" ++ option ++ "'\n"

--- Like `getOpt`, but the unknown options are no errors: they come in the third list, before the error messages.
getOpt' :: ArgOrder a -> [OptDescr a] -> [String] -> ([a], [String], [String], [String])
getOpt' order options arguments =
  ([x | Known x <- found], [x | Operand x <- found], [x | Unknown x <- found], [x | Mistake x <- found])
  where
    found = items arguments
    items remaining = case remaining of
      []                             -> []
      "--" : rest                    -> map operand rest
      ('-' : '-' : text) : rest      -> continue (longOption options text rest)
      ('-' : letter : joined) : rest -> continue (shortOption options letter joined rest)
      other : rest                   -> case order of
        RequireOrder -> map Operand remaining
        _            -> operand other : items rest
    continue (item, rest) = item : items rest
    operand text = case order of
      ReturnInOrder wrap -> Known (wrap text)
      _                  -> Operand text

longOption :: [OptDescr a] -> String -> [String] -> (Item a, [String])
longOption options text rest = case if null exact then matching (name `isPrefixOf`) else exact of
  []                      -> (Unknown ("--" ++ text), rest)
  [Option _ _ argument _] -> case (argument, value) of
    (NoArg x, []) -> (Known x, rest)
    (NoArg _, _ : _) -> (Mistake ("option `" ++ written ++ "' doesn't allow an argument\n"), rest)
    (ReqArg wrap meaning, []) -> separateArgument written wrap meaning rest
    (ReqArg wrap _, _ : given) -> (Known (wrap given), rest)
    (OptArg wrap _, []) -> (Known (wrap Nothing), rest)
    (OptArg wrap _, _ : given) -> (Known (wrap (Just given)), rest)
  several -> (ambiguous written several, rest)
 where
  (name, value) = break (== '=') text
  written       = "--" ++ name
  exact         = matching (name ==)
  matching test = [option | option@(Option _ names _ _) <- options, any test names]

shortOption :: [OptDescr a] -> Char -> String -> [String] -> (Item a, [String])
shortOption options letter joined rest = case matching of
  []                      -> (Unknown written, laterLetters)
  [Option _ _ argument _] -> case argument of
    NoArg x       -> (Known x, laterLetters)
    ReqArg wrap meaning
      | null joined -> separateArgument written wrap meaning rest
      | otherwise   -> (Known (wrap joined), rest)
    OptArg wrap _ -> (Known (wrap (if null joined then Nothing else Just joined)), rest)
  several -> (ambiguous written several, rest)
 where
  matching     = [option | option@(Option letters _ _ _) <- options, letter `elem` letters]
  written      = ['-', letter]
  laterLetters = if null joined then rest else ('-' : joined) : rest

separateArgument :: String -> (String -> a) -> String -> [String] -> (Item a, [String])
separateArgument written _    meaning [] =
  (Mistake ("option `" ++ written ++ "' requires an argument " ++ meaning ++ "\n"), [])
separateArgument _       wrap _       (given : rest) = (Known (wrap given), rest)

ambiguous :: String -> [OptDescr a] -> Item a
ambiguous written options = Mistake (usageInfo ("option `" ++ written ++ "' is ambiguous; could be one of:") options)

--- A table of the options under a heading.
usageInfo :: String -> [OptDescr a] -> String
usageInfo heading options = unlines (heading : zipWith3 row (padded shorts) (padded longs) texts)
  where
    (shorts, longs, texts) = unzip3 (concatMap usageRows options)
    row short long text = "  " ++ short ++ "  " ++ long ++ "  " ++ text
    padded column = let width = foldr (max . length) 0 column in [take width (cell ++ repeat ' ') | cell <- column]

usageRows :: OptDescr a -> [(String, String, String)]
usageRows (Option letters names argument explanation) = case lines explanation of
  []           -> [(shorts, longs, "")]
  first : rest -> (shorts, longs, first) : [("", "", line) | line <- rest]
 where
  shorts                   = intercalate ", " ['-' : letter : afterLetter | letter <- letters]
  longs                    = intercalate ", " ["--" ++ name ++ afterName | name <- names]
  (afterLetter, afterName) = case argument of
    NoArg _          -> ("", "")
    ReqArg _ meaning -> (' ' : meaning, '=' : meaning)
    OptArg _ meaning -> ("[" ++ meaning ++ "]", "[=" ++ meaning ++ "]")
