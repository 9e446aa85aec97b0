-- What the constraints over integers and over reals share: the way to the machine's solvers, and back.

module Internal.Network (Reply, Hook, onBinding, postWith, askUntilReady, unifyAll) where

-- What a solver asks of its caller, by number, and the terms that this is about.
type Reply a = (Int, [a])

type Hook = Int -> () -> Bool

prim_tellBinding :: Int -> a -> Reply a
prim_tellBinding external

-- The machine applies this when a constrained variable is bound.
onBinding :: Hook
onBinding link value = value `seq` unifyAll (askUntilReady (\_ -> prim_tellBinding link value))

-- Asks again for as long as the solver needs something evaluated or bound first, and gives the terms of its last reply.
askUntilReady :: (() -> Reply a) -> [a]
askUntilReady ask = case ask () of
  (reply, terms)
    | reply < 3  -> terms
    | reply == 3 -> head terms `seq` askUntilReady ask
    | otherwise  -> ensureNotFree (head terms) `seq` askUntilReady ask

-- Posts a constraint of a numbered kind with a primitive.
postWith :: (Hook -> Int -> [a] -> [a] -> Reply a) -> Int -> [a] -> [a] -> Bool
postWith primitive kind numbers values =
  awaitEach numbers `seq` evaluateEach values `seq` unifyAll (askUntilReady (\_ -> primitive onBinding kind numbers values))

awaitEach :: [a] -> ()
awaitEach items = case items of
  []          -> ()
  item : rest -> ensureNotFree item `seq` awaitEach rest

evaluateEach :: [a] -> ()
evaluateEach items = case items of
  []          -> ()
  item : rest -> item `seq` evaluateEach rest

-- Gives the variables that threads wait for their values, which runs those threads.
unifyAll :: [a] -> Bool
unifyAll terms = case terms of
  []                      -> True
  variable : value : rest -> constrEq variable value &> unifyAll rest
