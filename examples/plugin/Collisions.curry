-- The words of three letters that have the checksum of "bet". checksum.c is the plugin.

checksum :: String -> Int
checksum external

letter :: Char
letter = anyOf ['a' .. 'z']

main :: String
main | checksum word == checksum "bet" = word
  where word = [letter, letter, letter]
