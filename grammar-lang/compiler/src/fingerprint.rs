//! Hashes that stand for what they are of. Those of the hash maps have only 32 bits in WebAssembly.

use foldhash::fast::FixedState;
use std::hash::{BuildHasher, Hash, Hasher};

#[inline]
pub fn fingerprint(of: impl Hash) -> u64 {
    FixedState::default().hash_one(of)
}

/// For a fingerprint that is made of several parts.
pub fn hasher() -> impl Hasher {
    FixedState::default().build_hasher()
}
