-- A wrong answer: `discounted` gives the discount, and not what is left.

data Item = Item Int Int

cost :: Item -> Int
cost (Item count price) = count * price

discounted :: Int -> Int
discounted amount = if amount > 100 then amount `div` 10 else amount

withTax :: Int -> Int
withTax amount = amount + amount `div` 5

main :: IO ()
main = print (withTax (discounted (foldr (+) 0 (map cost [Item 2 50, Item 4 25]))))
