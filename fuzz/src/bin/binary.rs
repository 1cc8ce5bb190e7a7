//! A `.cgb` whose checksum is right but whose content is anything is refused or can be used.
#![no_main]

use cgc_core::internal::{Grammar, binary};
use cgc_engine::internal::Parser;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut bytes = bytes.to_vec();
    // Few inputs would have a version that exists.
    if let Some(version) = bytes.get_mut(8..12) {
        version.copy_from_slice(&(1 + u32::from(version[0] != 1)).to_le_bytes());
    }
    binary::seal(&mut bytes);
    let Ok(grammar) = Grammar::from_bytes(bytes) else { return };
    cgc_import::export::json(&grammar);
    let mut parser = Parser::new(&grammar).with_budget(cgc_fuzz::BUDGET);
    for sentence in ["John loves Mary again", "the cat and New York sleeps."] {
        let mut parse = parser.parse(sentence);
        let _ = (parse.count().digits(), parse.derivations(2, true), parse.meanings(1));
    }
});
