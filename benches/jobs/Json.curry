-- Parses a JSON file to a tree, and then sums its integers and the lengths of its strings.

import Data.Char (isSpace)
import Data.Foldable (foldl')
import qualified Data.Text as Text
import Data.Text (Text)
import qualified Data.Text.IO as Text
import qualified Data.Text.Read as Text
import System.Environment (getArgs)

data Json = Null | Truth Bool | Number Int | Quoted Text | Array [Json] | Object [(Text, Json)]

data Parsed a = Parsed a Text | Fault String

andThen :: Parsed a -> (a -> Text -> Parsed b) -> Parsed b
andThen parsed next = case parsed of
  Parsed x rest -> next x rest
  Fault message -> Fault message

token :: Text -> Parsed Char
token input = case Text.uncons (Text.dropWhile isSpace input) of
  Just (c, rest) -> Parsed c rest
  Nothing        -> Fault "unexpected end"

value :: Text -> Parsed Json
value input = token input `andThen` \c rest -> case c of
  '{' -> items '}' member rest `andThen` \members -> Parsed (Object members)
  '[' -> items ']' value rest `andThen` \values -> Parsed (Array values)
  '"' -> string [] rest `andThen` \text -> Parsed (Quoted text)
  't' -> word "rue" (Truth True) rest
  'f' -> word "alse" (Truth False) rest
  'n' -> word "ull" Null rest
  _   -> case Text.signed Text.decimal (Text.dropWhile isSpace input) of
    Right (n, later) -> n `seq` Parsed (Number n) later
    Left message     -> Fault message

word :: String -> Json -> Text -> Parsed Json
word letters meaning input = case Text.stripPrefix (Text.pack letters) input of
  Just rest -> Parsed meaning rest
  Nothing   -> Fault ("expected " ++ letters)

string :: [Text] -> Text -> Parsed Text
string parts input = case Text.break (\c -> c == '"' || c == '\\') input of
  (plain, rest) -> case Text.uncons rest of
    Nothing           -> Fault "unclosed string"
    Just ('"', later) ->
      let text = if null parts then plain else Text.concat (reverse (plain : parts)) in text `seq` Parsed text later
    Just (_, escaped) -> case Text.uncons escaped of
      Nothing         -> Fault "unclosed string"
      Just (c, later) -> string (Text.singleton (if c == 'n' then '\n' else c) : plain : parts) later

member :: Text -> Parsed (Text, Json)
member input = expect '"' input `andThen` \_ inside -> string [] inside `andThen` \name rest ->
                                                       expect ':' rest `andThen` \_ later -> value later `andThen` \x -> Parsed (name, x)

expect :: Char -> Text -> Parsed ()
expect wanted input = token input `andThen` \c rest -> if c == wanted then Parsed () rest else Fault ("expected " ++ [wanted])

items :: Char -> (Text -> Parsed a) -> Text -> Parsed [a]
items closer item input = token input `andThen` \c rest -> if c == closer then Parsed [] rest else more [] input
  where
    more earlier start = item start `andThen` \x rest -> token rest `andThen` \c later ->
                                                         if c == ',' then more (x : earlier) later
                                                         else if c == closer then let list = reverse (x : earlier) in list `seq` Parsed list later
                                                         else Fault ("expected " ++ [closer])

weight :: Json -> Int
weight json = case json of
  Number n       -> n
  Quoted text    -> Text.length text
  Array values   -> foldl' (\total x -> total + weight x) 1 values
  Object members -> foldl' (\total (name, x) -> total + Text.length name + weight x) 1 members
  _              -> 1

main :: IO ()
main = do
  [path] <- getArgs
  input <- Text.readFile path
  case value input of
    Parsed json _ -> print (weight json)
    Fault message -> error message
