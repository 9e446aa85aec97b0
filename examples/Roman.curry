-- One function writes Roman numerals. To read one, search for the number that it would write that way.

roman :: Int -> String
roman number = case [(value, symbol) | (value, symbol) <- symbols, value <= number] of
  []                  -> ""
  (value, symbol) : _ -> symbol ++ roman (number - value)

symbols :: [(Int, String)]
symbols = zip [1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1] (words "M CM D CD C XC L XL X IX V IV I")

arabic :: String -> Int
arabic numeral | roman number == numeral = number
  where number = anyOf [1 .. 3999]

main :: (String, Int)
main = (roman 1994, arabic "MMXXVI")
