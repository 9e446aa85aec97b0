--- Runs a test so that no choice in it goes unnoticed.

module Test.Prop.Outcome (soleOutcome) where

import Test.Prop.Types (raised)

--- Runs an action that gives the lines that explain a failure, or none. An error is a failure, and so is a second
--- outcome, for which this backtracks into the action. Backtracking would undo a write to an `IORef`, so the first
--- outcome is noted in a global of the given name. Nested calls need different names.
soleOutcome :: String -> IO [String] -> IO [String]
soleOutcome name examine = note False >> (attempt `catch` explain)
  where
    note hasPassed = withString (\key -> prim_writeGlobal key hasPassed) name
    hasPassedOnce = fmap or (withString prim_readGlobal name)
    attempt       = do
      complaints <- examine >>= (return $##)
      isSecond <- hasPassedOnce
      case complaints of
        _ | isSecond -> return ["the property is ambiguous: this test has more than one outcome"]
        []           -> note True >> failed
        _            -> return complaints
    explain problem = do
      hasPassed <- hasPassedOnce
      return $ case problem of
        FailError _ | hasPassed -> []
        _                       -> [raised problem]
