-- What the tests of the C and Python interfaces call. They supply `scale`, `label` and `tick`.

import System.Environment (getArgs)
import System.IO
import System.Process (exitWith, sleep)

data Shape = Circle { radius :: Float } | Group [Shape] | Nowhere

type Everything = (Int, Float, Char, Bool, String, [Shape], ())

same :: Everything -> Everything
same = id

identity :: a -> a
identity = id

scale :: Int -> Int
scale external

label :: String -> Maybe String
label external

tick :: IO ()
tick external

scaled :: Int -> Int
scaled n = scale (anyOf [1 .. n])

labelled :: String -> Maybe String
labelled = label

guarded :: IO Bool
guarded = (tick >> return True) `catch` \_ -> return False

negated :: Bool -> (Bool, Bool)
negated x = (x, not x)

power :: Int -> Int -> Int
power = (^)

adder :: Int -> [Int -> Int]
adder n = [(+ n)]

spin :: Int -> Int
spin n = if n < 0 then n else spin (n + 1)

-- It tells its host when it has begun.
tickAndSpin :: IO Int
tickAndSpin = tick >> return (spin 0)

tickAndSleep :: IO ()
tickAndSleep = tick >> sleep 3600

hoard :: Int -> Int
hoard n = let numbers = [1 .. n] in length numbers + numbers !! (n - 1)

lopsided :: Int
lopsided = lopsided ? 7

echo :: IO ()
echo = do
  line <- getLine
  arguments <- getArgs
  putStrLn (unwords (line : arguments))
  hPutStr stderr "done"

peek :: String -> IO String
peek = readFile

leave :: Int -> IO ()
leave = exitWith

broken :: Int
broken = 1 ? error "too late"
