//! Any term that reads and reduces prints as one that reads back the same.
#![no_main]

use cgc_core::internal::meaning::{Dialect, normalise, parse};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for dialect in [Dialect::Cgc, Dialect::Nltk] {
        if let Ok(Ok(normal)) = parse(text, dialect).map(|parsed| normalise(&parsed.term)) {
            let printed = normal.to_string();
            match parse(&printed, Dialect::Cgc) {
                Ok(parsed) => assert_eq!(parsed.term.key(), normal.key(), "{printed}"),
                Err(error) => assert!(error.past_limit, "{printed}: {}", error.message),
            }
        }
    }
});
