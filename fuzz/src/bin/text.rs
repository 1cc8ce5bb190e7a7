//! Any bytes, gzipped or not and in any stated encoding, are read as lines of CoNLL-U or refused.
#![no_main]

use cgc_text::encoding::{Lines, decode_as};
use cgc_text::gzip::unzipped;

const LABELS: [&str; 6] = ["", "utf-8", "latin2", "shift_jis", "utf-16be", "iso-2022-jp"];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let stated = LABELS[bytes.len() % LABELS.len()].parse().ok();
    if let Ok(decoded) = decode_as(bytes.to_vec(), stated) {
        assert!(!decoded.text.contains('\0'));
    }
    let Ok(stream) = unzipped(bytes) else { return };
    let mut tagged = cgc_import::conllu::Sentences::default();
    for line in Lines::new(stream).with_encoding(stated).map_while(Result::ok).flatten() {
        assert!(!line.contains('\0'));
        let _ = tagged.line(&line);
    }
    tagged.finish();
});
