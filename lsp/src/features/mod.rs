//! One module for each thing that the editor can do.

pub mod code_actions;
pub mod commands;
pub mod completion;
pub mod coverage;
pub mod definition;
pub mod derivation;
pub mod diagnostics;
pub mod fix_all;
pub mod formatting;
pub mod hover;
pub mod inlay_hints;
pub mod moves;
pub mod outline;
pub mod products;
pub mod quick_fixes;
pub mod references;
pub mod rename;
pub mod semantic_tokens;
pub mod side_effects;
mod sketch;
pub mod testing;
pub mod workbench;
