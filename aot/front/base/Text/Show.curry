--- The Prelude's operations for building text.

module Text.Show (ShowS, shows, showChar, showString, showParen) where
