-- Instances that leave as much as they can to the defaults.
data Tone = Low | Middle | High

instance Enum Tone where
  fromEnum tone = case tone of { Low -> 0; Middle -> 1; High -> 2 }
  toEnum index = [Low, Middle, High] !! index

data Near = Near Int Int

instance Eq Near where
  Near x _ == Near y _ = x == y

instance Ord Near where
  compare (Near x _) (Near y _) = compare x y
