--- Tests a property on random inputs, and shrinks one that refutes it.
---
--- An input depends only on the seed and on its number. So `tadka test` can stop a process in which one takes too long,
--- and go on after it in another.

module Test.Prop.Random (Verdict (..), Experiment, Trials (..), search, shrink) where

import Test.Prop.Journal
import Test.Prop.Sketches

--- How a random test ended. `Refuted` has further arguments, and the lines that explain it.
data Verdict = Holds | Discarded | Refuted [String] [String]

--- The texts of some arguments, and the test on them.
type Experiment = ([String], IO Verdict)

--- The seed, and how many tests are wanted.
data Trials = Trials Int Int

-- So many inputs may be drawn for each test that is wanted.
mostDraws :: Int
mostDraws = 5

-- The sizes grow up to 100 over the wanted number of tests, and then start again.
sketchOf :: Trials -> Form -> Int -> Sketch
sketchOf (Trials seed wanted) form number = drawArguments size form (subseed (subseed seed 0) number)
  where size = max 1 (100 * (number `mod` wanted + 1) `div` wanted)

--- Tests from one input on, after some tests that have passed. It says whether none refutes the property.
search :: Trials -> Sampler Experiment -> Int -> Int -> IO Bool
search trials@(Trials _ wanted) sampler@(Sampler form experiment) number passed
  | passed >= wanted || number >= mostDraws * wanted = return True
  | otherwise = do
      record "input" (show number)
      let (texts, test) = experiment (sketchOf trials form number)
      recordArguments texts
      verdict <- test
      case verdict of
        Holds -> record "random" (show (passed + 1)) >> search trials sampler (number + 1) (passed + 1)
        Discarded -> search trials sampler (number + 1) passed
        Refuted inner reasons -> do
          -- Showing the evidence may reach a limit, which must not hide the failure.
          record "refuted" ""
          recordArguments (texts ++ inner)
          mapM_ (record "reason") reasons
          return False

-- An instance of `Show` may have a fault of its own.
recordArguments :: [String] -> IO ()
recordArguments texts = recordAll [("argument", text) | text <- texts] `catch` \_ -> return ()

recordRefutation :: [String] -> [String] -> IO ()
recordRefutation texts reasons =
  recordAll (("refuted", "") : [("argument", text) | text <- texts] ++ [("reason", reason) | reason <- reasons])

--- Records ever smaller counterexamples, up to one of which no single step refutes the property.
shrink :: Trials -> Sampler Experiment -> Int -> IO ()
shrink trials (Sampler form experiment) number = after 0 (sketchOf trials form number)
  where
    -- The steps that have just failed are likely to fail again, so they come last.
    after :: Int -> Sketch -> IO ()
    after tried sketch = let (earlier, later) = splitAt tried (zip [0 ..] (shrinks sketch)) in first (later ++ earlier)

    first :: [(Int, Sketch)] -> IO ()
    first []                          = return ()
    first ((position, sketch) : more) = do
      let (texts, test) = experiment sketch
      verdict <- test
      case verdict of
        Refuted inner reasons -> recordRefutation (texts ++ inner) reasons >> after position sketch
        _                     -> first more
