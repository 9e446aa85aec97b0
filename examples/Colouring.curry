-- Colours a map so that neighbours differ. The colours are unknowns, and the comparisons find them.

data Colour = Red | Green | Blue
  deriving Eq

main :: [(String, Colour)]
main
  | portugal == Red && spain == Green && all (uncurry (/=)) borders
    = [("Portugal", portugal), ("Spain", spain), ("Andorra", andorra), ("France", france)]
  where
    portugal, spain, andorra, france free
    borders = [(portugal, spain), (spain, andorra), (spain, france), (andorra, france)]
