//! Any XML is refused, or gives a grammar that builds.
#![no_main]

use cgc_import::openccg;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // One file serves as the grammar and as each file that it names.
    if let Ok(converted) = openccg::import("grammar.xml".as_ref(), &mut |_| Ok(Some(bytes.into())))
    {
        cgc_fuzz::assert_builds(&converted.text);
    }
});
