-- The zebra puzzle, solved n times over: five houses, whose unknown parts are free variables that the clues bind.

data Colour = Red | Green | Ivory | Yellow | Blue

data Nation = English | Spanish | Ukrainian | Norwegian | Japanese

data Pet = Dog | Snails | Fox | Horse | Zebra

data Drink = Coffee | Tea | Milk | Juice | Water

data Smoke = Winstons | Kools | Chesterfields | Lucky | Parliaments

data House = House Colour Nation Pet Drink Smoke

member :: Data a => a -> [a] -> Bool
member x (y : _)  = x =:= y
member x (_ : ys) = member x ys

rightOf :: Data a => a -> a -> [a] -> Bool
rightOf a b (x : y : _) = b =:= x && a =:= y
rightOf a b (_ : ys)    = rightOf a b ys

nextTo :: Data a => a -> a -> [a] -> Bool
nextTo a b (x : y : _) = a =:= x && b =:= y
nextTo a b (x : y : _) = b =:= x && a =:= y
nextTo a b (_ : ys)    = nextTo a b ys

houses :: [House] -> Bool
houses street =
  street =:= [House _ _ _ _ _, House _ _ _ _ _, House _ _ _ _ _, House _ _ _ _ _, House _ _ _ _ _]
    && member (House Red English _ _ _) street
    && member (House _ Spanish Dog _ _) street
    && member (House Green _ _ Coffee _) street
    && member (House _ Ukrainian _ Tea _) street
    && rightOf (House Green _ _ _ _) (House Ivory _ _ _ _) street
    && member (House _ _ Snails _ Winstons) street
    && member (House Yellow _ _ _ Kools) street
    && street =:= [_, _, House _ _ _ Milk _, _, _]
    && street =:= House _ Norwegian _ _ _ : _
    && nextTo (House _ _ _ _ Chesterfields) (House _ _ Fox _ _) street
    && nextTo (House _ _ _ _ Kools) (House _ _ Horse _ _) street
    && member (House _ _ _ Juice Lucky) street
    && member (House _ Japanese _ _ Parliaments) street
    && nextTo (House _ Norwegian _ _ _) (House Blue _ _ _ _) street
    && member (House _ _ Zebra _ _) street
    && member (House _ _ _ Water _) street

bench :: Int -> Int
bench n | turn > 0 && houses street && turn `mod` 50 == 1 = turn
  where
    turn = anyOf [1 .. n]
    street free

main :: Int
main = bench 1
