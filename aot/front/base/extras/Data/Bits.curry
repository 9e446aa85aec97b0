--- Integers as bits. An `Int` has no bound, so a negative one has ones for ever, and no bit is shifted out on the left.

module Data.Bits
  ( (.&.), (.|.), xor, complement, shift, shiftL, shiftR, zeroBits, bit, setBit, clearBit, complementBit, testBit, popCount
  ) where

infixl 8 `shift`, `shiftL`, `shiftR`
infixl 7 .&.
infixl 6 `xor`
infixl 5 .|.

prim_andInt, prim_orInt, prim_xorInt, prim_shiftLeft, prim_shiftRight :: Int -> Int -> Int
prim_andInt external
prim_orInt external
prim_xorInt external
prim_shiftLeft external
prim_shiftRight external

prim_countOnes :: Int -> Int
prim_countOnes external

--- The bits that both have.
(.&.) :: Int -> Int -> Int
x .&. y = prim_andInt x y

--- The bits that either has.
(.|.) :: Int -> Int -> Int
x .|. y = prim_orInt x y

--- The bits that just one has.
xor :: Int -> Int -> Int
xor x y = prim_xorInt x y

--- All bits flipped.
complement :: Int -> Int
complement x = xor x (-1)

--- Shifts to the left, or for a negative count to the right.
shift :: Int -> Int -> Int
shift x count = if count >= 0 then shiftL x count else shiftR x (negate count)

--- Multiplies by a power of two. A negative count is an error.
shiftL :: Int -> Int -> Int
shiftL x count = prim_shiftLeft x count

--- Divides by a power of two, and rounds down. A negative count is an error.
shiftR :: Int -> Int -> Int
shiftR x count = prim_shiftRight x count

--- No bit.
zeroBits :: Int
zeroBits = 0

--- Only the bit at this position, counted from 0. A negative position is an error.
bit :: Int -> Int
bit position = shiftL 1 position

--- With the bit at a position set. A negative position is an error.
setBit :: Int -> Int -> Int
setBit x position = x .|. bit position

--- With the bit at a position cleared. A negative position is an error.
clearBit :: Int -> Int -> Int
clearBit x position = x .&. complement (bit position)

--- With the bit at a position flipped. A negative position is an error.
complementBit :: Int -> Int -> Int
complementBit x position = xor x (bit position)

--- Whether the bit at a position is set. A negative position is an error.
testBit :: Int -> Int -> Bool
testBit x position = shiftR x position .&. 1 == 1

--- The number of ones. For a negative number, it is the negative of that of its magnitude.
popCount :: Int -> Int
popCount x = if x < 0 then negate (prim_countOnes x) else prim_countOnes x
