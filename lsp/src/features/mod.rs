//! One module for each thing that the editor can do.

pub mod code_actions;
pub mod completion;
pub mod definition;
pub mod derivation;
pub mod diagnostics;
pub mod formatting;
pub mod hover;
pub mod inlay_hints;
pub mod outline;
pub mod references;
pub mod rename;
pub mod semantic_tokens;
pub mod testing;
