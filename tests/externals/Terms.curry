import ReadShowTerm

data Shape = A | R Int | Shape :+ Shape | Point { across :: Float, down :: Float } | OnlyEverRead Char

parse :: String -> [(a, String)]
parse text = prim_readsUnqualifiedTerm ["Terms", "Prelude"] text

main :: IO ()
main = mapM_ (\(shapes, _) -> putStrLn (prim_showTerm (shapes :: [Shape]))) (parse "[OnlyEverRead 'x', (:+ A (R 2))]")
