//! Bytes as text: encodings, gzip, and reading files.
//!
//! Only [`files`] opens a file. This crate serves the other crates of cgc and may change in any release.

pub mod encoding;
pub mod files;
pub mod gzip;
