//! What the fuzz targets share.

use cgc_compiler::internal::expectations::run::Runner;
use cgc_compiler::internal::{Analysis, Session, Source};
use cgc_engine::internal::{Cancel, Status};
use cgc_import as import;
use std::path::Path;
use std::sync::Arc;

/// Small, so that the fuzzer spends its time on many inputs.
pub const BUDGET: u64 = 20_000;

/// A grammar of one file, whose imports are all missing.
pub fn analyse(text: &str) -> Analysis {
    let mut read = |path: &Path| match path.to_str() {
        Some("main.cg") => {
            Ok(Source { identity: path.into(), text: Arc::new(text.into()), note: None })
        }
        _ => Err("there is no such file".into()),
    };
    Session::default().analyse(Path::new("main.cg"), &mut read).unwrap()
}

/// Whatever imports must build.
pub fn assert_builds(grammar: &str) {
    assert!(grammar.is_empty() || !analyse(grammar).has_errors(), "{grammar}");
}

/// The grammar of a treebank must build, and reject none of the treebank's sentences.
pub fn assert_accepts_itself(source: import::Source, text: &str, weights: bool) {
    let options = import::Options { tests: true, weights, lexicon: None };
    let grammar = import::import(source, text, options).text;
    if grammar.is_empty() {
        return;
    }
    let analysis = analyse(&grammar);
    assert!(!analysis.has_errors(), "{grammar}");
    let mut runner = Runner::new(&analysis, 10 * BUDGET, &Cancel::default());
    for test in &analysis.tests {
        let status = runner.decide(test).status();
        assert!(
            matches!(status, Status::Accepted | Status::GaveUp),
            "{}\n{grammar}",
            test.sentence
        );
    }
}
