-- The external operations of the package `allvalues`, and of `Control.Findall` in the package `searchtree`.

allValues x = Prelude.searchAll Prelude.copyingSearch (\_ -> x)

oneValue x = Prelude.searchFirst Prelude.copyingSearch (\_ -> x)

someValue x = Prelude.maybe Prelude.failed Prelude.id (Prelude.searchFirst Prelude.copyingSearch (\_ -> x))

-- Unlike that of the base library, this asks only for the outermost constructor.
isFail x = Prelude.null (Prelude.searchAll Prelude.copyingSearch (\_ -> Prelude.seq x ()))

rewriteAll x = Prelude.searchAll Prelude.rewritingSearch (\_ -> x)

rewriteSome x = Prelude.searchFirst Prelude.rewritingSearch (\_ -> x)
