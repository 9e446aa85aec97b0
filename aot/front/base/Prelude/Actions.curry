-- `IO` as a monad, errors, and the Prelude's input and output.

runIO :: IO a -> () -> Done a
runIO (IO action) = action

-- Ends an action with the result of a primitive, which runs now.
finish :: a -> Done a
finish result = result `seq` Done result

instance Functor IO where
  fmap f action = IO (\world -> case runIO action world of Done x -> Done (f x))

instance Applicative IO where
  pure x = IO (\_ -> Done x)
  first <*> second = first >>= \f -> second >>= \x -> pure (f x)
  first *> second = first >> second
  first <* second = first >>= \x -> second >> pure x
  liftA2 f first second = first >>= \x -> second >>= \y -> pure (f x y)

instance Alternative IO where
  empty = fail "mzero"
  first <|> second = catch first (\_ -> second)

instance Monad IO where
  action >>= next = IO (\world -> case runIO action world of Done x -> runIO (next x) world)
  first >> second = IO (\world -> case runIO first world of Done _ -> runIO second world)
  return x = IO (\_ -> Done x)

instance MonadFail IO where
  fail text = ioError (UserError text)

instance Monoid a => Monoid (IO a) where
  mempty = return mempty
  mappend first second = liftA2 mappend first second

prim_raise :: IOError -> a
prim_raise external

prim_catch :: (() -> Done a) -> (IOError -> Done a) -> Done a
prim_catch external

--- Raises an `IOError` with this text. Unlike a failure, it ends the run unless `catch` takes it.
error :: String -> a
error text = awaitString text `seq` prim_raise (IOError text)

--- Makes the `UserError` with this text, for `ioError` to raise.
userError :: String -> IOError
userError text = UserError text

--- The action that raises this error when it runs.
ioError :: IOError -> IO a
ioError problem = IO (\_ -> awaitString (errorText problem) `seq` prim_raise problem)

errorText :: IOError -> String
errorText problem = case problem of
  IOError text     -> text
  UserError text   -> text
  FailError text   -> text
  NondetError text -> text

--- Runs an action, and the handler if that raises an error or fails. It keeps only the action's first result. Writes to
--- an `IORef` are undone before the handler runs.
catch :: IO a -> (IOError -> IO a) -> IO a
catch action handler =
  IO (\world -> prim_catch (\inner -> runIO action inner) (\problem -> runIO (handler problem) world))

--- Solves a constraint, whose bindings later actions see. The action fails if it does not hold.
doSolve :: Bool -> IO ()
doSolve condition = cond condition (return ())

--- Reads a character from standard input. The end of the input is an error.
getChar :: IO Char
getChar = IO (\_ -> finish (prim_getChar 0))

--- Reads a line from standard input, without its newline. The end of the input is an error.
getLine :: IO String
getLine = IO (\_ -> finish (prim_getLine 0))

--- Writes a character to standard output.
putChar :: Char -> IO ()
putChar c = IO (\_ -> finish (prim_putChar 1 c))

--- Writes a string to standard output, evaluating it as it goes.
putStr :: String -> IO ()
putStr text = IO (\_ -> writeText 1 text)

--- Writes a string and a newline to standard output.
putStrLn :: String -> IO ()
putStrLn text = IO (\_ -> writeLine 1 text)

--- Writes a value as `show` gives it, and a newline, to standard output.
print :: Show a => a -> IO ()
print x = putStrLn (show x)

writeText :: Int -> String -> Done ()
writeText _      []       = Done ()
writeText handle (c : cs) = prim_putChar handle c `seq` writeText handle cs

writeLine :: Int -> String -> Done ()
writeLine handle text = case writeText handle text of Done _ -> finish (prim_putChar handle '\n')

--- Opens a file at once, and reads its text as that is needed. A file that cannot be opened is an error.
readFile :: FilePath -> IO String
readFile path =
  IO (\_ -> let start = prim_newBookmark (prim_openFile (groundString path) 0) in start `seq` Done (textOnDemand start))

textOnDemand :: Bookmark -> String
textOnDemand bookmark = case prim_readOn bookmark of
  (block, later) -> unpackBlock block (case later of { next : _ -> textOnDemand next; [] -> [] })

--- Makes a string the content of a file, which is created if need be.
writeFile :: FilePath -> String -> IO ()
writeFile path text = IO (\_ -> writeAndClose (prim_openFile (groundString path) 1) text)

--- Adds a string to the end of a file, which is created if need be.
appendFile :: FilePath -> String -> IO ()
appendFile path text = IO (\_ -> writeAndClose (prim_openFile (groundString path) 2) text)

writeAndClose :: Int -> String -> Done ()
writeAndClose handle text = handle `seq` case writeText handle text of Done _ -> finish (prim_closeHandle handle)
