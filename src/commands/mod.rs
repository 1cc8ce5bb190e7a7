//! The subcommands, a file each.

pub mod build;
pub mod check;
pub mod completions;
pub mod coordination;
pub mod disambiguate;
pub mod explain;
pub mod export;
pub mod fmt;
pub mod generate;
pub mod import;
pub mod init;
pub mod inspect;
pub mod learn;
pub mod parse;
pub mod prove;
pub mod test;
pub mod translate;
