{-# LANGUAGE FunctionalDependencies #-}
import OpenConversion

instance Convert Char Int where
  convert = ord
