-- The meaning of a regular expression is a choice of strings. That definition is a matcher too.

data Regex = Text String | Regex :| Regex | Regex :+ Regex | Star Regex

word :: Regex -> String
word (Text text)     = text
word (left :| right) = word left ? word right
word (left :+ right) = word left ++ word right
word (Star inner)    = "" ? word (inner :+ Star inner)

-- Each match in a text, with its position.
search :: Regex -> String -> (Int, String)
search regex text | before ++ found ++ _ =:= text = (length before, found)
  where
    before free
    found = word regex

main :: (Int, String)
main = search (Text "a" :+ Star (Text "n" :| Text "na") :+ Text "s") "ananas"
