--- Between texts and their bytes.

module Data.Text.Encoding (encodeUtf8, decodeUtf8, decodeUtf8', decodeUtf8Lenient, decodeLatin1) where

import Internal.Bytes
import Internal.Slices

--- The UTF-8 of a text, with no copy.
encodeUtf8 :: Text -> ByteString
encodeUtf8 text = prim_withSort byteSort text

--- The text of some UTF-8, with no copy. Other bytes are an error, which says where.
decodeUtf8 :: ByteString -> Text
decodeUtf8 bytes = either error id (decodeUtf8' bytes)

--- The text of some UTF-8, or else a message that says where it is not UTF-8.
decodeUtf8' :: ByteString -> Either String Text
decodeUtf8' bytes = either (Left . notUtf8 "the byte string" 1 bytes) Right (decoded bytes)

--- The text of some UTF-8, with U+FFFD for what is not UTF-8.
decodeUtf8Lenient :: ByteString -> Text
decodeUtf8Lenient bytes = prim_convertText 0 bytes

--- The text with one character for each byte.
decodeLatin1 :: ByteString -> Text
decodeLatin1 bytes = packed textSort (map chr (bytesOf bytes))
