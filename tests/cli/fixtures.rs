//! A `.cgb` of each released format opens whole.

use crate::{Desk, root};

fn fixture(name: &str) -> String {
    root().join("grammar-lang/engine/tests/fixtures").join(name).to_str().unwrap().into()
}

/// The status and the best score of each sentence, which its source must give too.
fn answers(name: &str, version: &str, sentences: &str) -> Vec<String> {
    let desk = Desk::with(&[]);
    let [binary, source] = ["cgb", "cg"].map(|ending| fixture(&format!("{name}.{ending}")));
    let inspected = desk.run(&["inspect", &binary, "--format", "json"]);
    assert_eq!(inspected.column("format_version"), [version]);
    let exported =
        |file: &str| desk.run(&["export", file, "--to", "json"]).expect(0, "entries").out;
    assert_eq!(exported(&binary), exported(&source));
    let parsed = |file: &str| desk.pipe(&["parse", file, "--format", "json"], sentences);
    assert_eq!(parsed(&binary).out, parsed(&source).out);
    let answer = |row: &serde_json::Value| {
        format!("{} {}", row["status"].as_str().unwrap(), row["derivations"][0]["score"])
    };
    parsed(&binary).rows().iter().map(answer).collect()
}

#[test]
fn version_1() {
    assert_eq!(answers("v1", "1", "John loves Mary\nloves"), ["accepted null", "rejected null"]);
}

#[test]
fn version_2_with_inflection() {
    assert_eq!(
        answers("v2", "2", "12 old dogs and Ann sleep\nAnnsleeps\nAnn and Ann sleeps"),
        ["accepted null", "accepted null", "rejected null"]
    );
}

#[test]
fn version_2_with_modes_and_weights() {
    assert_eq!(
        answers("v2-ccg", "2", "Ann , Ann not sees\nU.S. rows\nthe U.S.\nthe rows U.S."),
        ["accepted 2.0", "accepted 0.375", "accepted 0.0625", "rejected null"]
    );
}

#[test]
fn version_3() {
    assert_eq!(
        answers("v3", "3", "María y yo cantamos\nMaría y yo cantan\nroca canta"),
        ["accepted null", "rejected null", "rejected null"]
    );
}
