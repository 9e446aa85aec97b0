--- Operations whose results depend on the order of evaluation.

module System.IO.Unsafe
  ( unsafePerformIO, trace, spawnConstraint, isVar, isGround, identicalVar, compareAnyTerm
  , showAnyTerm, showAnyExpression, readsAnyUnqualifiedTerm, readAnyUnqualifiedTerm
  ) where

--- Runs an action when its result is needed.
unsafePerformIO :: IO a -> a
unsafePerformIO action = case runIO action () of Done x -> x

--- Writes the text on standard error, with no newline, when the second argument is needed.
trace :: String -> a -> a
trace text x = writeText 2 text `seq` x

--- Starts the constraint as a thread, and does not wait for it.
spawnConstraint :: Bool -> a -> a
spawnConstraint constraint x = prim_spark (solve constraint) `seq` x

--- Whether an expression evaluates to an unbound variable.
isVar :: Data a => a -> Bool
isVar x = prim_isUnbound x

--- Whether the normal form has no unbound variable.
isGround :: Data a => a -> Bool
isGround x = isGroundTerm $!! x

--- Whether both evaluate to the same unbound variable.
identicalVar :: Data a => a -> a -> Bool
identicalVar x y = y `seq` x `seq` prim_sameVariable x y

--- Orders normal forms by their structure, with unbound variables first.
compareAnyTerm :: a -> a -> Ordering
compareAnyTerm x y = (compareTerms $!! x) $!! y

--- Shows a normal form in prefix notation.
showAnyTerm :: a -> String
showAnyTerm x = (showsTerm $!! x) ""

--- Always `"<expression>"`. It does not evaluate its argument.
showAnyExpression :: a -> String
showAnyExpression _ = "<expression>"

--- Reads a term as `showAnyTerm` writes it, and looks its constructors up in these modules.
readsAnyUnqualifiedTerm :: [String] -> String -> [(a, String)]
readsAnyUnqualifiedTerm modules text = readsTerm modules text

--- `readsAnyUnqualifiedTerm` for a whole string. Anything but one term is an error.
readAnyUnqualifiedTerm :: [String] -> String -> a
readAnyUnqualifiedTerm modules text = case readsTerm modules text of
  [(x, rest)] | all isSpace rest -> x
  _ -> error "Unsafe.readAnyTerm: no parse"
