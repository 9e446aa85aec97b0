module SmallModules
  ( module SmallModules, module Control.Applicative, module Control.Monad, module Data.Char
  , module Data.Either, module Data.Function, module Data.Functor.Identity, module Data.IORef
  , module Data.Maybe, module Debug.Trace, module Numeric, module System.IO.Unsafe
  ) where

import Control.Applicative
import Control.Monad
import Data.Char
import Data.Either
import Data.Function
import Data.Functor.Identity
import Data.IORef
import Data.Maybe
import Debug.Trace
import Numeric
import System.IO.Unsafe hiding (trace)

-- Operands with choices in the spine and in the elements, so that the order of evaluation shows in the answers.
low, high :: Int
low  = 1 ? 3
high = 2 ? 4

some2, other2 :: [Int]
some2  = low : ([] ? [high])
other2 = high : ([low] ? [])

bit :: Bool
bit = False ? True

data Tree = Leaf | Node Tree Int Tree | Tree :+ Tree
