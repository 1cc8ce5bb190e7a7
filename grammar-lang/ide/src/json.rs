//! How the engine's values stand in JSON.

use cgc_engine::internal::{Derivation, Status};
use serde::{Serialize, Serializer};

/// An answer on one line.
pub fn to_json(answer: &impl Serialize) -> String {
    serde_json::to_string(answer).expect("the keys of an answer are strings")
}

pub fn status<S: Serializer>(status: &Status, out: S) -> Result<S::Ok, S::Error> {
    out.serialize_str(status.name())
}

pub fn derivations<S: Serializer>(all: &[Derivation], out: S) -> Result<S::Ok, S::Error> {
    out.collect_seq(all.iter().map(cgc_render::json))
}

/// An object whose fields keep their order.
pub fn object<S: Serializer>(
    fields: &[(impl Serialize, impl Serialize)],
    out: S,
) -> Result<S::Ok, S::Error> {
    out.collect_map(fields.iter().map(|(name, value)| (name, value)))
}

pub fn is_false(flag: &bool) -> bool {
    !flag
}
