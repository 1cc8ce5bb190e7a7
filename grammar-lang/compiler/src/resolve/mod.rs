//! From a written category to an interned one. Notation, types, sets and tags all end here.
//!
//! A category is first expanded to an [`open`] one, whose variables still have their names, and then
//! closed. A function that gives `None` has met an error, which it or an earlier call has reported.

mod categories;
pub(crate) mod connectives;
mod open;
mod resolver;
mod unknown;
mod values;
mod weights;

pub use open::{Closed, NamedVariable, narrowed};
pub use resolver::{Resolver, Scope};
pub use unknown::spells_coordinator;
