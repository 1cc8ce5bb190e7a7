//! Any bytes are decoded or refused, and whatever is imported from them compiles.
#![no_main]

use cgc_formats::encoding::{Lines, decode};
use cgc_formats::import::{Options, Source, import, openccg};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut tagged = cgc_formats::conllu::Reader::default();
    for line in Lines::new(bytes).map_while(Result::ok).flatten() {
        let _ = tagged.line(&line);
    }
    // One file serves as the grammar and as each file that it names.
    if let Ok(converted) = openccg::import("grammar.xml".as_ref(), &mut |_| Ok(Some(bytes.into()))) {
        let text = converted.text;
        assert!(text.is_empty() || !cgc_fuzz::analyse(&text).has_errors(), "{text}");
    }
    let Ok(decoded) = decode(bytes.to_vec()) else { return };
    for source in [Source::Nltk, Source::Auto, Source::Tsv] {
        let text = import(source, &decoded.text, Options { tests: true , ..Options::default() }).text;
        assert!(text.is_empty() || !cgc_fuzz::analyse(&text).has_errors(), "{text}");
    }
});
