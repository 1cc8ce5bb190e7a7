//! The server as a process, with threads and a disk.

pub mod analyst;
pub mod disk;
pub mod folders;
mod stdio;
pub mod tasks;

pub use stdio::serve;
