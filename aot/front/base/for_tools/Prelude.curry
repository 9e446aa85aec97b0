-- Rules that other tools get in place of the Prelude's own, which have the same values.

-- Contracts speak of lengths, and provers reason by induction on these rules.
length []         = 0
length (_ : rest) = 1 + length rest
