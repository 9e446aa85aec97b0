-- Operations whose results depend on the order of evaluation.

module System.IO.Unsafe
  ( unsafePerformIO, trace, spawnConstraint, isVar, isGround, identicalVar, compareAnyTerm
  , showAnyTerm, showAnyExpression, readsAnyUnqualifiedTerm, readAnyUnqualifiedTerm
  ) where

unsafePerformIO :: IO a -> a
unsafePerformIO action = case runIO action () of Done x -> x

trace :: String -> a -> a
trace text x = writeText 2 text `seq` x

-- Starts the constraint as a thread, and does not wait for it.
spawnConstraint :: Bool -> a -> a
spawnConstraint constraint x = prim_spark (solve constraint) `seq` x

isVar :: Data a => a -> Bool
isVar x = prim_isUnbound x

isGround :: Data a => a -> Bool
isGround x = isGroundTerm $!! x

identicalVar :: Data a => a -> a -> Bool
identicalVar x y = y `seq` x `seq` prim_sameVariable x y

compareAnyTerm :: a -> a -> Ordering
compareAnyTerm x y = (compareTerms $!! x) $!! y

showAnyTerm :: a -> String
showAnyTerm x = (showsTerm $!! x) ""

-- Evaluates nothing, and so can say nothing of the expression.
showAnyExpression :: a -> String
showAnyExpression _ = "<expression>"

readsAnyUnqualifiedTerm :: [String] -> String -> [(a, String)]
readsAnyUnqualifiedTerm modules text = readsTerm modules text

readAnyUnqualifiedTerm :: [String] -> String -> a
readAnyUnqualifiedTerm modules text = case readsTerm modules text of
  [(x, rest)] | all isSpace rest -> x
  _                              -> error "Unsafe.readAnyTerm: no parse"
