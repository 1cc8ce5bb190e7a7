//! Grammars with their diagnostics in place: `#~ code` for an error or a warning, `#~hint code` for a hint.

use crate::{files_in, root, run_in};
use std::collections::BTreeSet;
use std::path::Path;

/// Checks that the file has the diagnostics that it marks, and no others.
pub fn holds(path: &Path) {
    let (text, mut expected) = (std::fs::read_to_string(path).unwrap(), BTreeSet::new());
    for (number, line) in (1..).zip(text.lines()) {
        for mark in line.split("#~").skip(1) {
            let code = mark.trim_start_matches("hint").split_whitespace().next().unwrap();
            expected.insert((number, code.to_string(), mark.starts_with("hint")));
        }
    }
    let run = run_in(root(), &["check", path.to_str().unwrap(), "--format", "json"], b"");
    let rows = run.rows();
    let found = rows.iter().map(|row| {
        (
            row["line"].as_u64().unwrap(),
            row["code"].as_str().unwrap().into(),
            row["severity"] == "hint",
        )
    });
    assert_eq!(found.collect::<BTreeSet<_>>(), expected, "{}\n{text}", path.display());
    assert_eq!(
        run.status,
        i32::from(rows.iter().any(|row| row["severity"] == "error")),
        "{}",
        path.display()
    );
}

#[test]
fn cases_have_the_diagnostics_they_mark() {
    files_in("tests/cases", "cg").iter().for_each(|path| holds(path));
}

#[test]
fn messages_read_as_in_their_snapshots() {
    for path in files_in("tests/cases", "cg") {
        let name = path.file_name().unwrap().to_str().unwrap();
        let run = run_in(path.parent().unwrap(), &["check", name], b"");
        if !run.out.is_empty() {
            insta::assert_snapshot!(name, run.out.replace("parts\\", "parts/"), "");
        }
    }
}

#[test]
fn examples_are_clean_and_formatted() {
    for path in files_in("examples", "cg").into_iter().chain(files_in("grammar-lang/ide/src", "cg"))
    {
        holds(&path);
        run_in(root(), &["test", path.to_str().unwrap()], b"").expect(0, "passed, 0 failed");
        run_in(root(), &["fmt", "--check", path.to_str().unwrap()], b"").expect(0, "");
    }
}

#[test]
fn answers_are_right_where_features_meet() {
    for path in files_in("tests/answers", "cg") {
        run_in(root(), &["test", path.to_str().unwrap()], b"").expect(0, "passed, 0 failed");
    }
}
