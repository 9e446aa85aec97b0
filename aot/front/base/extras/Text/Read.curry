--- Reading a value from a string that may not hold one.

module Text.Read (readMaybe, readEither) where

--- The value that the whole string stands for, but for space around it, if there is just one.
readMaybe :: Read a => String -> Maybe a
readMaybe text = either (\_ -> Nothing) Just (readEither text)

--- Like `readMaybe`, but it says whether there was no parse or more than one.
readEither :: Read a => String -> Either String a
readEither text = case [x | (x, rest) <- reads text, all isSpace rest] of
  [x] -> Right x
  []  -> Left "Prelude.read: no parse"
  _   -> Left "Prelude.read: ambiguous parse"
