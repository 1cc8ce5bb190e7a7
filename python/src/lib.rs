//! `cgc._cgc`, the native half of the Python package. `python/cgc/_cgc.pyi` has its types.
//!
//! Two rules keep the interpreter safe. Whatever recurses runs on a [`worker`] with a large stack.
//! And trees cross the border as flat lists of rows, since freeing nested objects recurses too.

mod batch;
mod command;
mod error;
mod grammar;
mod importing;
mod parser;
mod pool;
mod readings;
mod source;
mod term;
mod tree;
mod worker;

#[pyo3::pymodule]
mod _cgc {
    #[pymodule_export]
    use crate::{
        command::main,
        grammar::Grammar,
        importing::convert,
        parser::Parser,
        source::{Sources, compile, load},
        term::{read_term, term_keys},
        tree::{Tree, draw},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    const DEFAULT_BUDGET: u64 = cgc_engine::internal::budget::DEFAULT_BUDGET;
}
