//! The manual's examples are run, so that they cannot drift.
//!
//! A `cg` block is a case; with `file=NAME` it is also saved for the commands that follow. A `console`
//! block holds `$ cgc` commands with their output. `CGC_BLESS=1` rewrites that output in place.

use crate::{Desk, cases, files_in, root};
use std::path::PathBuf;

fn pages() -> Vec<PathBuf> {
    files_in("docs", "md").into_iter().chain([root().join("README.md")]).collect()
}

/// Splits a command as a shell would, for plain quotes.
fn words(command: &str) -> Vec<String> {
    let (mut words, mut quote) = (vec![String::new()], None);
    for c in command.chars() {
        match (quote, c) {
            (None, '"' | '\'') => quote = Some(c),
            (Some(open), _) if open == c => quote = None,
            (None, ' ') => words.push(String::new()),
            _ => words.last_mut().unwrap().push(c),
        }
    }
    words
}

/// The page as it should read.
fn replayed(page: &str) -> String {
    let (desk, mut out) = (Desk::with(&[]), Vec::new());
    for path in files_in("examples", "cg") {
        desk.write(
            &format!("examples/{}", path.file_name().unwrap().to_str().unwrap()),
            std::fs::read(&path).unwrap(),
        );
    }
    for name in ["meanings/constants.cg", "learning/names.cg", "learning/pairs.tsv"] {
        let path = format!("examples/{name}");
        desk.write(&path, std::fs::read(root().join(&path)).unwrap());
    }
    for (at, part) in page.split("```").enumerate() {
        let (kind, body) = part.split_once('\n').filter(|_| at % 2 == 1).unwrap_or(("", part));
        if kind == "cg" || kind.starts_with("cg file=") {
            let name = kind.strip_prefix("cg file=").unwrap_or("block.cg");
            desk.write(name, body);
            cases::holds(&desk.path(name));
        }
        let transcript = |command: &str| {
            let words = words(command);
            let run = desk.run(&words.iter().map(String::as_str).collect::<Vec<_>>());
            format!("$ cgc {command}\n{}{}", run.out, run.err)
        };
        out.push(match kind {
            "console" => format!(
                "console\n{}",
                body.lines()
                    .filter_map(|line| line.strip_prefix("$ cgc "))
                    .map(transcript)
                    .collect::<String>()
            ),
            _ => part.into(),
        });
    }
    out.join("```")
}

#[test]
fn examples_in_the_manual_hold() {
    for path in pages() {
        let page = std::fs::read_to_string(&path).unwrap();
        match replayed(&page) {
            new if std::env::var_os("CGC_BLESS").is_some() => std::fs::write(&path, new).unwrap(),
            new => {
                assert!(
                    new == page,
                    "{} has drifted; run with CGC_BLESS=1 and read the diff:\n{new}",
                    path.display()
                )
            }
        }
    }
}

/// The anchor that a Markdown viewer gives a heading.
fn anchor(heading: &str) -> String {
    let kept = heading.trim().chars().filter(|&c| c.is_alphanumeric() || " -".contains(c));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

#[test]
fn links_lead_to_files_and_headings() {
    for path in pages() {
        let page = std::fs::read_to_string(&path).unwrap();
        let prose: String = page.split('`').step_by(2).collect();
        let links = prose.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, wanted) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            assert!(target.exists(), "{}: {link}", path.display());
            if !wanted.is_empty() {
                let text = std::fs::read_to_string(&target).unwrap();
                let mut headings = text.lines().filter(|line| line.starts_with('#'));
                let is_there = headings.any(|line| anchor(line.trim_start_matches('#')) == wanted);
                assert!(is_there, "{}: {link}", path.display());
            }
        }
    }
}

#[test]
fn every_code_is_documented() {
    use cgc_compiler::internal::Code;
    let page = std::fs::read_to_string(root().join("docs/diagnostics.md")).unwrap();
    for code in Code::all() {
        assert!(
            page.contains(&format!("### {code}\n")) || page.contains(&format!("| `{code}` |")),
            "{code}"
        );
    }
}
