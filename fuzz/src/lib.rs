//! What the fuzz targets share.

use cgc_compiler::{Analysis, Session, Source};
use std::path::Path;
use std::sync::Arc;

/// Small, so that the fuzzer spends its time on many inputs.
pub const BUDGET: u64 = 20_000;

/// A grammar of one file, whose imports are all missing.
pub fn analyse(text: &str) -> Analysis {
    let mut read = |path: &Path| match path.to_str() {
        Some("main.cg") => {
            Ok(Source { identity: path.into(), text: Arc::new(text.into()), note: None })
        }
        _ => Err("there is no such file".into()),
    };
    Session::default().analyse(Path::new("main.cg"), &mut read).unwrap()
}
