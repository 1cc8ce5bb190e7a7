//! Indices with a type of their own, so that one kind cannot be taken for another.

/// Declares an index into one kind of table.
#[doc(hidden)]
#[macro_export]
macro_rules! id {
    ($(#[$attribute:meta])* $visibility:vis struct $name:ident($number:ty);) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        $visibility struct $name(pub $number);

        #[allow(dead_code)]
        impl $name {
            #[inline]
            pub fn new(index: usize) -> $name {
                debug_assert!(<$number>::try_from(index).is_ok());
                $name(index as $number)
            }

            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }

            /// The indices of a table with `count` rows.
            pub fn below(count: usize) -> impl DoubleEndedIterator<Item = $name> + Clone {
                (0..count).map($name::new)
            }
        }

        impl From<$name> for usize {
            fn from(id: $name) -> usize {
                id.index()
            }
        }
    };
}
