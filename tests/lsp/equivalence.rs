//! After any edits the server says what a fresh `cgc check` says, and every request still has an answer.

use crate::ENGLISH;
use crate::editor::{Editor, MAIN, offset, position, span};
use fastrand::Rng;
use serde_json::{Value, json};
use std::ops::Range;
use std::process::Command;

const IMPORTED: &str = "more.cg";
const SEEDS: u64 = 12;
const ROUNDS: usize = 12;

const PIECES: [&str; 24] = [
    "", "", "\n", "\r\n", " ", "/", "\\", "(", ")", "|", ",", ":", "\"", "#", "np", "s", "?X",
    "[pl]", "é", "e\u{301}", "猫", "😀", "{ x }", "*",
];
const LINES: [&str; 14] = [
    "atoms pp\n",
    "type adj = n/n\n",
    "feature case = nom | acc\n",
    "old : n/n\n",
    "dog : n[sg]\n",
    "runs : s\\np\n",
    "\"😀\", 猫 : np | pp/np\n",
    "or : (?X\\?X)/?X\n",
    "likes : tv { \\y x. like(x) }\n",
    "accept \"John runs\"\n",
    "accept \"the old cat sleeps\" readings 2\n",
    "reject \"Mary sleeps\"\n",
    "allow unused-atom\n",
    "calculus axiomatic\n",
];

/// Where a cursor can be.
fn places(text: &str) -> Vec<usize> {
    let between = |&at: &usize| {
        text.is_char_boundary(at) && !(text[..at].ends_with('\r') && text[at..].starts_with('\n'))
    };
    (0..=text.len()).filter(between).collect()
}

fn random_edit(random: &mut Rng, text: &str) -> (Range<usize>, &'static str) {
    let places = places(text);
    let at = random.usize(..places.len());
    let line = text[..places[at]].rfind('\n').map_or(0, |end| end + 1);
    match random.u8(..10) {
        0..5 => (line..line, LINES[random.usize(..LINES.len())]),
        5..8 => (line..text[line..].find('\n').map_or(text.len(), |end| line + end + 1), ""),
        _ => (
            places[at]..places[(at + random.usize(..4)).min(places.len() - 1)],
            PIECES[random.usize(..PIECES.len())],
        ),
    }
}

/// The span, code, severity and message of each diagnostic of a file, and the titles of its fixes.
type Findings = (Vec<String>, Vec<String>);

fn sorted((mut diagnostics, mut fixes): Findings) -> Findings {
    diagnostics.sort();
    fixes.sort();
    // The editor offers a fix once, however many diagnostics have it.
    fixes.dedup();
    (diagnostics, fixes)
}

fn served(editor: &mut Editor, name: &str) -> Findings {
    let text = editor.text(name);
    let line = |found: &Value| {
        let severity =
            ["", "error", "warning", "", "hint"][found["severity"].as_u64().unwrap() as usize];
        // The editor has the label on a line of its own.
        let message = found["message"].as_str().unwrap().replace('\n', ": ");
        format!("{:?} {} {severity} {message}", span(&text, &found["range"]), found["code"])
    };
    let diagnostics = editor.diagnostics(name).iter().map(line).collect();
    let fixes = editor.actions(name, &editor.whole_range(name), "quickfix");
    // An entry also has the fixes of the tests in other files that blame it.
    let own = fixes.iter().filter(|fix| !fix["diagnostics"].is_null());
    sorted((diagnostics, own.map(|fix| fix["title"].to_string()).collect()))
}

fn checked(editor: &Editor, output: &str, name: &str) -> Findings {
    let (text, mut findings) = (editor.text(name), Findings::default());
    let all = output.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    for found in all.filter(|found| found["file"].as_str().unwrap().ends_with(name)) {
        let at = |line: &str, column: &str| {
            offset(
                &text,
                found[line].as_u64().unwrap() - 1,
                found[column].as_u64().unwrap() - 1,
                |_| 1,
            )
        };
        let parts = std::iter::once(&found["message"]).chain(found["notes"].as_array().unwrap());
        let message = parts
            .map(|part| part.as_str().unwrap().replace('\n', ": "))
            .collect::<Vec<_>>()
            .join(": ");
        let (span, severity) = (
            at("line", "column")..at("end_line", "end_column"),
            found["severity"].as_str().unwrap(),
        );
        findings.0.push(format!("{span:?} {} {severity} {message}", found["code"]));
        findings
            .1
            .extend(found["fixes"].as_array().unwrap().iter().map(|fix| fix["title"].to_string()));
    }
    sorted(findings)
}

fn poke(editor: &mut Editor, random: &mut Rng, name: &str) {
    let (text, mut params) = (editor.text(name), editor.about(name));
    params["position"] = position(&text, random.choice(places(&text)).unwrap());
    (params["range"], params["context"]) =
        (editor.whole_range(name), json!({ "includeDeclaration": true, "triggerKind": 1 }));
    params["options"] = json!({ "tabSize": 2, "insertSpaces": true });
    let methods = "hover completion definition references documentSymbol semanticTokens/full inlayHint formatting";
    for method in methods
        .split(' ')
        .map(|method| format!("textDocument/{method}"))
        .chain(["cgc/derivation".into()])
    {
        editor.client.request(&method, params.clone());
    }
    // This one may refuse, with a reason.
    let id = editor.client.ask("textDocument/prepareRename", params);
    let answer = editor.client.answer(id);
    assert!(!answer["error"].to_string().contains("bug"), "{answer}");
}

#[test]
fn after_any_edits_the_diagnostics_are_those_of_a_fresh_check() {
    for seed in 0..SEEDS {
        let (mut random, main) =
            (Rng::with_seed(seed), format!("import \"{IMPORTED}\"\n{ENGLISH}"));
        let mut editor = Editor::in_folder(&[
            (MAIN, &main),
            (IMPORTED, "notation steedman\ncat : n[sg]\nwalks : s\\np\n"),
        ]);
        editor.open(IMPORTED);
        editor.open(MAIN);
        for round in 0..ROUNDS {
            for _ in 0..random.usize(1..4) {
                let name = if random.u8(..3) == 0 { IMPORTED } else { MAIN };
                let mut text = editor.text(name);
                let edit = |_| {
                    let (range, new) = random_edit(&mut random, &text);
                    text.replace_range(range.clone(), new);
                    (range, new)
                };
                let changes: Vec<_> = (0..1 + round % 2).map(edit).collect();
                editor.change(name, &changes);
            }
            // Open files hide the disk from the server, so saving is only for the command line.
            [MAIN, IMPORTED].iter().for_each(|name| editor.write(name, &editor.text(name)));
            let check = |name: &str| {
                let mut command = Command::new(env!("CARGO_BIN_EXE_cgc"));
                let output = command
                    .args(["check", "--format", "json"])
                    .arg(editor.path(name))
                    .output()
                    .unwrap();
                String::from_utf8(output.stdout).unwrap()
            };
            let whole = check(MAIN);
            let expected = [checked(&editor, &whole, MAIN), checked(&editor, &whole, IMPORTED)];
            let alone = checked(&editor, &check(IMPORTED), IMPORTED);
            let context = format!(
                "seed {seed}, round {round}:\n{}\n----\n{}",
                editor.text(MAIN),
                editor.text(IMPORTED)
            );
            assert_eq!(served(&mut editor, MAIN), expected[0], "{context}");
            let is_imported = imports(&editor);
            assert_eq!(
                &served(&mut editor, IMPORTED),
                if is_imported { &expected[1] } else { &alone },
                "{context}"
            );
            poke(&mut editor, &mut random, MAIN);
        }
    }
}

/// Whether the edits have left the import sound.
fn imports(editor: &Editor) -> bool {
    let tree = cgc_syntax::Tree::new(editor.text(MAIN));
    let import = |statement: &cgc_syntax::ast::Statement| matches!(statement.body, cgc_syntax::ast::Body::Import(name) if name.inner().of(&tree.text) == IMPORTED);
    tree.statements.iter().any(import)
}
