-- An endless search: `ancestor` calls itself before it has done anything.

data Person = Child | Mother | Grandmother

parent :: Person -> Person
parent Child  = Mother
parent Mother = Grandmother

ancestor :: Person -> Person
ancestor person = parent (ancestor person) ? parent person

main :: Person
main = ancestor Child
