//! Other tools' files in and out, text encodings, and derivations as pictures.
//!
//! Nothing here prints, and only [`files`] opens a file. This crate serves the other crates of cgc and may change in
//! any release.
#![doc(hidden)]

pub mod conllu;
pub mod encoding;
pub mod export;
pub mod files;
pub mod gzip;
pub mod import;
pub mod picture;
mod rules;
pub mod spreadsheet;
