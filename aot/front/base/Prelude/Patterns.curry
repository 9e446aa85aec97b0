-- Matching functional patterns.
--
-- Note [Variables that turn up twice]
-- A variable of a pattern is bound to its part of the subject unevaluated. If it turns up again, it already stands for
-- that part, so the pattern goes on with a piece of the subject. An unbound variable that is met there is the subject's.
-- It must be unified: `(c, id c)` does not match `(_, failed)`.
--
-- To tell the two kinds of variable apart, each is bound to a thunk that enters its part in the match's log when it is
-- evaluated. An unbound variable is the subject's if it occurs in the log. So a pattern that never looks at a variable
-- again keeps an empty log, and the optimizer leaves the log out where it can tell that.

external data Log

prim_openLog :: Log
prim_openLog external

prim_logTerm :: Log -> a -> ()
prim_logTerm external

prim_isLogged :: Log -> a -> Bool
prim_isLogged external

prim_closeLog :: Log -> Bool
prim_closeLog external

--- Matches the right side against the left, as a functional pattern does. Variables on the left are bound to parts that
--- stay unevaluated, and the parts for a repeated one are unified. It gives `True` or fails.
(=:<=) :: Data a => a -> a -> Bool
pattern =:<= term = matchFunctional pattern term

--- `=:<=` for a pattern in which no variable turns up twice, which saves the check for that.
(=:<<=) :: Data a => a -> a -> Bool
pattern =:<<= term = matchPart [] pattern term

matchFunctional :: a -> a -> Bool
matchFunctional pattern term = let log = prim_openLog in log `seq` matchPart [log] pattern term `seq` prim_closeLog log

-- The same for a pattern whose variables are new, and written once each. Only its functions can repeat one.
matchDistinct :: a -> a -> Bool
matchDistinct pattern term = matchFunctional pattern term

-- The list has the match's log, or is empty if no variable can turn up twice.
matchPart :: [Log] -> a -> a -> Bool
matchPart logs pattern term = pattern `seq` if prim_isUnbound pattern then matchVariable logs pattern term else term `seq`
  if prim_isUnbound term then matchUnbound logs pattern term
  else if not (prim_sameShape pattern term) then failed
  else if prim_fieldCount pattern == 0 then True
  else matchFields logs pattern term 0

matchFields :: [Log] -> a -> a -> Int -> Bool
matchFields logs pattern term index
  | index + 1 == prim_fieldCount pattern = matchField logs pattern term index
  | otherwise = matchField logs pattern term index `seq` matchFields logs pattern term (index + 1)

-- Passes the fields on as they are, so that one which is a variable can be told from a thunk.
matchField :: [Log] -> a -> a -> Int -> Bool
matchField logs pattern term index = case prim_field pattern index of
  Done part -> case prim_field term index of Done subject -> matchPart logs part subject

matchVariable :: [Log] -> a -> a -> Bool
matchVariable logs variable term
  | prim_sameVariable variable term = True
  | bindVariable logs variable term = True
  | otherwise                       = matchPart logs variable term

-- False for a variable from an enclosing search, where binding only waits until it is bound there.
bindVariable :: [Log] -> a -> a -> Bool
bindVariable logs variable term = case logs of
  [] -> prim_bind variable term
  log : _
    | prim_isLogged log variable -> constrEq variable term
    | otherwise                  -> prim_bind variable (prim_logTerm log term `seq` term)

-- For an unbound subject. If that is in the log, the pattern may hold it, and then only the occurs check ends the match.
matchUnbound :: [Log] -> a -> a -> Bool
matchUnbound logs pattern variable
  | unifiesIfLogged logs pattern variable = True
  | otherwise                             = let shape = prim_freshShape pattern in
                                            shape `seq` prim_bind variable shape `seq` matchPart logs pattern variable

unifiesIfLogged :: [Log] -> a -> a -> Bool
unifiesIfLogged logs pattern variable = case logs of
  []      -> False
  log : _ -> if prim_isLogged log variable then null (prim_unify variable pattern) else False

-- Each way to match `front ++ back`, as the length of `front` and the value of `back`.
anyCut :: [a] -> (Int, [a])
anyCut list = cutsFrom 0 list

cutsFrom :: Int -> [a] -> (Int, [a])
cutsFrom count list = count `seq` ((count, list) ? fcase list of _ : rest -> cutsFrom (count + 1) rest)
