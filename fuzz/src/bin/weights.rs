//! The grammar that `--weights` learns from any treebank builds and accepts its sentences.
#![no_main]

use cgc_import::{Format, recognise};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(decoded) = cgc_text::encoding::decode(bytes.to_vec()) else { return };
    if let Some(Format::Readable(source)) = recognise(&decoded.text)
        && source.is_treebank()
    {
        cgc_fuzz::assert_accepts_itself(source, &decoded.text, true);
    }
});
