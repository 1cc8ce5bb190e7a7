//! The grammar from any text that is read as `--from tagged` builds and accepts its sentences.
#![no_main]

use cgc_import::Source;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(decoded) = cgc_text::encoding::decode(bytes.to_vec()) else { return };
    cgc_fuzz::assert_accepts_itself(Source::Tagged, &decoded.text, false);
});
