//! What the compiler has to say, and the words that it says it in.

pub mod code;
pub mod diagnostic;
pub(crate) mod nearest;
pub mod wording;
