import Test.Prop

data Moody = Moody
  deriving Show

instance Eq Moody where
  _ == _ = True ? False

undecided, undecidedForAll, undecidedForSome, moody, counted, either, listed, overlapping :: Prop
undecided        = () `is` \_ -> True ? False
undecidedForAll  = () `isAlways` \_ -> True ? False
undecidedForSome = () `isEventually` \_ -> True ? False
moody            = Moody <~> Moody
counted          = () # (1 ? 2)
either           = label "inner" (always True ? always False)
listed           = forAll (1 : ([] ? [2])) (-=- (1 :: Int))
overlapping      = always True
overlapping      = always False

result, action, property :: PropIO
result   = return (1 ? 2) `returns` (1 :: Int)
action   = (return 1 ? return 2) `returns` (1 :: Int)
property = toError (error "boom") ? toError ()

-- Choices that leave one outcome do no harm.
searched :: Prop
searched = "abc" `is` \text -> _ ++ "b" ++ _ =:= text

searchedInAction :: PropIO
searchedInAction = return (let x = 1 ? 2 ? 3 in (x == 2) &> x) `returns` (2 :: Int)
