//! Any text is recognised or not, and builds once imported from NLTK, AUTO or a table.
#![no_main]

use cgc_import::{Options, Source, import, recognise};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(decoded) = cgc_text::encoding::decode(bytes.to_vec()) else { return };
    recognise(&decoded.text);
    for source in [Source::Nltk, Source::Tsv, Source::Grail] {
        cgc_fuzz::assert_builds(&import(source, &decoded.text, Options::default()).text);
    }
    cgc_fuzz::assert_accepts_itself(Source::Auto, &decoded.text, false);
});
