//! Any XML is refused, or gives a grammar that builds.
#![no_main]

use cgc_import::{Files, Kind, openccg};
use cgc_text::files::ReadError;
use std::path::{Path, PathBuf};

/// One file serves as the grammar and as each file that it names.
struct Everywhere<'a>(&'a [u8]);

impl Files for Everywhere<'_> {
    fn kind(&self, _: &Path) -> Option<Kind> {
        Some(Kind::File)
    }

    fn read(&self, _: &Path) -> Result<Vec<u8>, ReadError> {
        Ok(self.0.into())
    }

    fn below(&self, _: &Path) -> Result<Vec<PathBuf>, String> {
        Ok(Vec::new())
    }

    fn is_within(&self, _: &Path, _: &Path) -> bool {
        true
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let files = Everywhere(bytes);
    let mut loader = openccg::Loader::new(&files, None);
    if let Ok(converted) = openccg::import("grammar.xml".as_ref(), &mut loader) {
        cgc_fuzz::assert_builds(&converted.text);
    }
});
