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

external data Char

external data Int

external data Float

data Bool = False | True
  deriving (Eq, Ord, Show, Read, Bounded, Enum)

data Ordering = LT | EQ | GT
  deriving (Eq, Ord, Show, Read, Bounded, Enum)

data Maybe a = Nothing | Just a
  deriving (Eq, Ord, Show, Read)

data Either a b = Left a | Right b
  deriving (Eq, Ord, Show, Read)

data IOError = IOError String | UserError String | FailError String | NondetError String
  deriving Eq

-- An action runs each time that its function is applied and the result evaluated.
newtype IO a = IO (() -> Done a)

-- The box lets an action finish without evaluating its result.
data Done a = Done a

type String = [Char]

type FilePath = String

type Success = Bool

type DET a = a

type ShowS = String -> String

type ReadS a = String -> [(a, String)]
