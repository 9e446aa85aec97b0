-- A variable that turns up twice in a functional pattern has its two matches unified, wherever they are.

data U = A | B | S U | P U U | T U U U

apart, nested, inner, rebuilt, dropped, inspected, deeper :: U -> U
apart (around x _) = x
nested (deep x) = x
inner (withInner x) = x
rebuilt (withCopy x) = x
dropped (firstOnly x x) = x
inspected (withTest x) = x
deeper (withSuccessor x) = x

around, firstOnly :: U -> U -> U
around x y = T x y x
firstOnly x _ = P x A

deep, withInner, withCopy, withTest, withSuccessor, twice :: U -> U
deep x = P (S x) (S (S x))
withInner x = P x (fcase x of S y -> y)
withCopy x = P x (fcase x of S y -> S y)
withTest x = P x (fcase x of S _ -> A)
withSuccessor x = P x (S x)
twice x = P x x

hasDuplicate :: [U] -> Bool
hasDuplicate (_ ++ [x] ++ _ ++ [x] ++ _) = True

isSquare, isPalindrome, isSquareThenMore :: [U] -> Bool
isSquare (half ++ half) = True
isPalindrome (half ++ mirror half) = True
isSquareThenMore (half ++ half ++ [_]) = True

mirror :: [U] -> [U]
mirror []       = []
mirror (x : xs) = mirror xs ++ [x]

holds, holdsBelow, startsWith :: U -> [U] -> Bool
holds x (_ ++ [x, _] ++ _) = True
holdsBelow x (_ ++ [firstOnly x A] ++ _) = True
startsWith x (id x : _) = True

acrossArguments :: [U] -> [U] -> Bool
acrossArguments (_ ++ [x]) (id x : _) = True

mapped :: [U] -> Bool
mapped (allTwice x) = True

allTwice :: U -> [U]
allTwice x = map twice [x, x]
