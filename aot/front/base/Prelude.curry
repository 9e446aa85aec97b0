--- The types, classes and functions that every module has without an import.
---
--- A call that "fails" has no value, and the search goes on with the next choice. One that "waits" is suspended until a
--- free variable is bound. Most functions on data types narrow a free variable: they try each constructor. Those on
--- numbers and characters wait.

-- The Prelude's interface, types and fixities. Its functions and classes are in the folder `Prelude`, by subject.
-- Other base modules also see the names that are not exported.

{-# OPTIONS_FRONTEND -Wno-incomplete-patterns #-}

module Prelude
  ( Char, Int, Float, IO, Bool (..), Ordering (..), Maybe (..), Either (..), IOError (..)
  , String, FilePath, Success, DET, ShowS, ReadS

  , Data (..), Eq (..), Ord (..), Show (..), Read (readsPrec, readList), Bounded (..), Enum (..)
  , Num (..), Fractional (..), Real (..), Integral (..), RealFrac (..), Floating (..)
  , Monoid (..), Functor (..), Applicative (..), Alternative (..), Monad (..), MonadFail (..)

  , (?), failed, anyOf, unknown, (=:=), (=:<=), (=:<<=), constrEq, (/==), (&), (&>), cond, solve, success, doSolve
  , ($), apply, ($!), ($!!), ($#), ($##), seq, ensureNotFree, normalForm, groundNormalForm, PEVAL, ensureSpine, error

  , (&&), (||), not, otherwise, ifThenElse, id, const, asTypeOf, (.), flip, until
  , curry, uncurry, fst, snd, maybe, either

  , even, odd, (^), fromIntegral, realToFrac, ord, chr
  , isUpper, isLower, isAlpha, isDigit, isAlphaNum, isBinDigit, isOctDigit, isHexDigit, isSpace
  , lines, words, unlines, unwords, eqString

  , head, tail, reverse, null, length, (++), (!!), map, foldl, foldr, foldl1, foldr1
  , filter, takeWhile, dropWhile, span, break, take, drop, splitAt, zip, zip3, zipWith, zipWith3, unzip, unzip3
  , concat, concatMap, iterate, repeat, replicate, and, or, any, all, elem, notElem, lookup

  , shows, showChar, showString, showParen, showTuple, reads, read, readParen, lex

  , (<$>), (=<<), ap, liftM2, sequence, sequence_, mapM, mapM_

  , getChar, putChar, getLine, putStr, putStrLn, print, readFile, writeFile, appendFile, userError, ioError, catch
  ) where

infixr 9 .
infixl 9 !!
infixl 7 *, /, `div`, `mod`, `quot`, `rem`
infixl 6 +, -
infixr 5 ++
infix 4 ==, /=, <, >, <=, >=, ===, /==, =:=, =:<=, =:<<=, `elem`, `notElem`
infixl 4 <$, <$>, <*>, <*, *>
infixl 3 <|>
infixr 3 &&
infixr 2 ||
infixl 1 >>, >>=
infixr 1 =<<
infixr 0 ?, $, $!, $!!, $#, $##, `seq`, &, &>

--- A Unicode code point.
external data Char

--- An integer of any size.
external data Int

--- An IEEE 754 number of 64 bits, with infinities and NaN.
external data Float

--- Truth values. A constraint is a `Bool` that is `True` or has no value.
data Bool = False | True
  deriving (Eq, Ord, Show, Read, Bounded, Enum)

--- How a first value stands to a second: less, equal or greater.
data Ordering = LT | EQ | GT
  deriving (Eq, Ord, Show, Read, Bounded, Enum)

--- A value that may be absent.
data Maybe a = Nothing | Just a
  deriving (Eq, Ord, Show, Read)

--- A value of one of two types. As a monad, it stops at the first `Left`.
data Either a b = Left a | Right b
  deriving (Eq, Ord, Show, Read)

--- What `catch` hands to its handler: `IOError` from `error` or the system, `UserError` from `fail` or `userError`, and
--- `FailError` for an action with no result. Tadka itself raises no `NondetError`.
data IOError = IOError String | UserError String | FailError String | NondetError String
  deriving Eq

-- An action runs each time that its function is applied and the result evaluated.
--- An action that may read and change the outside world, and gives an `a`.
newtype IO a = IO (() -> Done a)

-- The box lets an action finish without evaluating its result.
data Done a = Done a

--- Text as a lazy list. `Data.Text` is more compact.
type String = [Char]

--- The name of a file or folder.
type FilePath = String

--- The older name for the type of constraints.
type Success = Bool

--- As the result type in a signature, it makes the function give only its first value.
type DET a = a

--- A function that puts some text in front of a string. Joining two with `.` copies nothing.
type ShowS = String -> String

--- A parser. It lists each value that it can read at the start of a string, with the text that is left.
type ReadS a = String -> [(a, String)]
