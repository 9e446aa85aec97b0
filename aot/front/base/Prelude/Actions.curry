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

error :: String -> a
error text = awaitString text `seq` prim_raise (IOError text)

userError :: String -> IOError
userError text = UserError text

ioError :: IOError -> IO a
ioError problem = IO (\_ -> awaitString (errorText problem) `seq` prim_raise problem)

errorText :: IOError -> String
errorText problem = case problem of
  IOError text     -> text
  UserError text   -> text
  FailError text   -> text
  NondetError text -> text

catch :: IO a -> (IOError -> IO a) -> IO a
catch action handler =
  IO (\world -> prim_catch (\inner -> runIO action inner) (\problem -> runIO (handler problem) world))

doSolve :: Bool -> IO ()
doSolve condition = cond condition (return ())

getChar :: IO Char
getChar = IO (\_ -> finish (prim_getChar 0))

getLine :: IO String
getLine = IO (\_ -> finish (prim_getLine 0))

putChar :: Char -> IO ()
putChar c = IO (\_ -> finish (prim_putChar 1 c))

putStr :: String -> IO ()
putStr text = IO (\_ -> writeText 1 text)

putStrLn :: String -> IO ()
putStrLn text = IO (\_ -> writeLine 1 text)

print :: Show a => a -> IO ()
print x = putStrLn (show x)

writeText :: Int -> String -> Done ()
writeText _      []       = Done ()
writeText handle (c : cs) = prim_putChar handle c `seq` writeText handle cs

writeLine :: Int -> String -> Done ()
writeLine handle text = case writeText handle text of Done _ -> finish (prim_putChar handle '\n')

readFile :: FilePath -> IO String
readFile path = IO (\_ -> let handle = prim_openFile (groundString path) 0 in handle `seq` Done (textOnDemand handle))

textOnDemand :: Int -> String
textOnDemand handle = case prim_getBlock handle of
  (block, more) -> unpackBlock block (if more then textOnDemand handle else [])

writeFile :: FilePath -> String -> IO ()
writeFile path text = IO (\_ -> writeAndClose (prim_openFile (groundString path) 1) text)

appendFile :: FilePath -> String -> IO ()
appendFile path text = IO (\_ -> writeAndClose (prim_openFile (groundString path) 2) text)

writeAndClose :: Int -> String -> Done ()
writeAndClose handle text = handle `seq` case writeText handle text of Done _ -> finish (prim_closeHandle handle)
