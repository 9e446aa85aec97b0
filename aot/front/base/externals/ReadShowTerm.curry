-- The external operations of the package `read-legacy`.

prim_showTerm term = Prelude.showsTerm term ""

prim_readsUnqualifiedTerm modules text = Prelude.readsTerm modules text
