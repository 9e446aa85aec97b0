-- Infers the types of lambda terms. Free variables are the type variables, and `=:=` is the unifier.

infixr 5 :->
infixl 9 :@

data Term = Number Int | Variable String | Lambda String Term | Term :@ Term

data Type = Integer | Type :-> Type

typeOf :: [(String, Type)] -> Term -> Type
typeOf _     (Number _)         = Integer
typeOf scope (Variable name)    = maybe failed id (lookup name scope)
typeOf scope (Lambda name body) = from :-> typeOf ((name, from) : scope) body
  where from free
typeOf scope (function :@ argument) | typeOf scope function =:= (typeOf scope argument :-> to) = to
  where to free

-- The type of `\f x -> f (f x)`, and of `\f -> f 1`.
main :: Type
main = typeOf [] (Lambda "f" (Lambda "x" (f :@ (f :@ Variable "x"))) ? Lambda "f" (f :@ Number 1))
  where f = Variable "f"
