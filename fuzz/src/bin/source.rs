//! Any text is analysed without a panic, and formatting it changes nothing that is compiled.
#![no_main]

use cgc_compiler::internal::expectations::run::{Runner, all_diagnostics};
use cgc_core::internal::{Grammar, binary};
use cgc_engine::internal::{Cancel, Parser};
use cgc_fuzz::{BUDGET, analyse};
use cgc_syntax::format::format;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let analysis = analyse(text);
    let mut runner = Runner::new(&analysis, BUDGET, &Cancel::default());
    let outcomes: Vec<_> = analysis.tests.iter().map(|test| runner.run(test)).collect();
    let mut best = Parser::new(&analysis.grammar).with_budget(BUDGET).with_best(2);
    for test in analysis.tests.iter().filter(|_| !analysis.has_errors()) {
        best.parse(&test.sentence).derivations(2, true);
    }
    for found in all_diagnostics(&analysis, &outcomes).into_iter().flat_map(|found| found.each()) {
        let places = found
            .fixes
            .iter()
            .flat_map(|fix| &fix.edits)
            .chain(&found.related)
            .map(|(place, _)| *place);
        places.chain([found.place]).for_each(|place| _ = analysis.text(place));
    }
    if !analysis.has_errors() {
        let bytes = binary::write(&analysis.grammar);
        let formatted = format(&analysis.files[0].tree);
        let again = analyse(&formatted);
        assert_eq!(format(&again.files[0].tree), formatted);
        assert!(!again.has_errors() && binary::write(&again.grammar) == bytes);
        assert!(Grammar::from_bytes(bytes).is_ok());
    }
});
