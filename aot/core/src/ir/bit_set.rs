//! Sets whose members are the bits of a number.

/// Gives a struct around one integer the operations of a set.
macro_rules! bit_set {
    ($set:ident) => {
        impl $set {
            pub fn has(self, any_of: $set) -> bool {
                self.0 & any_of.0 != 0
            }

            pub fn without(self, others: $set) -> $set {
                $set(self.0 & !others.0)
            }
        }

        impl std::ops::BitOr for $set {
            type Output = $set;
            fn bitor(self, other: $set) -> $set {
                $set(self.0 | other.0)
            }
        }

        impl std::ops::BitOrAssign for $set {
            fn bitor_assign(&mut self, other: $set) {
                self.0 |= other.0;
            }
        }

        impl std::ops::BitAnd for $set {
            type Output = $set;
            fn bitand(self, other: $set) -> $set {
                $set(self.0 & other.0)
            }
        }
    };
}

pub(crate) use bit_set;
