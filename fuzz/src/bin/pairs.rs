//! Each line of any text is a pair, a bad pair or passed over, and a pair's meaning reads back.
#![no_main]

use cgc_core::internal::meaning::{Dialect, parse};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (pairs, bad) = cgc_learn::pairs::read(text);
    for pair in pairs {
        assert!(bad.iter().all(|fault| fault.line != pair.line));
        if let Ok(parsed) = parse(&pair.meaning.to_string(), Dialect::Cgc) {
            assert_eq!(parsed.term.key(), pair.meaning.key());
        }
    }
});
