//! Files as people save them, and outputs that are never lost.

use crate::{Desk, SMALL};

fn utf16(text: &str) -> Vec<u8> {
    "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
}

fn variants(text: &str) -> Vec<Vec<u8>> {
    let latin = text.chars().map(|c| c as u8).collect();
    let changed = [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("ë", "e\u{308}"),
        (" ", "\t"),
        (" ", "\u{a0}"),
        ("\n", "\n\n"),
    ];
    let texts = changed
        .map(|(from, to)| text.replace(from, to))
        .into_iter()
        .chain([format!("\u{feff}{text}"), text.trim_end().into()]);
    texts.map(String::into_bytes).chain([utf16(text), latin]).collect()
}

#[test]
fn a_grammar_compiles_the_same_however_it_is_saved() {
    let desk = Desk::with(&[("g.cg", SMALL)]);
    desk.run(&["build", "g.cg"]).expect(0, "built");
    for variant in variants(SMALL) {
        desk.write("v.cg", &variant);
        desk.run(&["build", "v.cg", "--deny", "warnings"]).expect(0, "built");
        assert_eq!(
            desk.bytes("v.cgb"),
            desk.bytes("g.cgb"),
            "{}",
            String::from_utf8_lossy(&variant)
        );
    }
    desk.run(&["check", "v.cg"]).expect(0, "legacy-encoding");
}

#[test]
fn a_corpus_parses_the_same_however_it_is_saved() {
    let desk = Desk::with(&[("g.cg", SMALL)]);
    for variant in variants("Zoë sleeps\nsleeps Zoë\n") {
        assert_eq!(
            desk.pipe(&["parse", "g.cg", "--format", "json"], variant).column("status"),
            ["accepted", "rejected"]
        );
    }
}

#[test]
fn rewriting_keeps_encoding_and_line_ends() {
    let (messy, tidy) = ("atoms s\r\nZoë:S\r\n", "atoms s\r\nZoë : s\r\n");
    let desk = Desk::with(&[]);
    desk.write("g.cg", utf16(messy));
    desk.run(&["check", "g.cg", "--fix"]).expect(0, "fixed");
    desk.run(&["fmt", "g.cg"]).expect(0, "");
    assert_eq!(desk.bytes("g.cg"), utf16(tidy));
}

#[cfg(unix)]
#[test]
fn rewriting_keeps_permissions_and_links() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let desk = Desk::with(&[("real.cg", "atoms  s\n")]);
    std::fs::set_permissions(desk.path("real.cg"), std::fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real.cg", desk.path("link.cg")).unwrap();
    desk.run(&["fmt", "link.cg"]).expect(0, "");
    assert_eq!(desk.read("real.cg"), "atoms s\n");
    assert_eq!(desk.path("real.cg").metadata().unwrap().permissions().mode() & 0o777, 0o640);
    desk.run(&["build", "real.cg", "-o", "link.cg"]).expect(2, "overwrite the input");
}

#[test]
fn an_output_never_replaces_an_input() {
    let desk = Desk::with(&[
        ("g.cg", "import \"part.txt\"\n"),
        ("part.txt", SMALL),
        ("corpus", "John sleeps\n"),
    ]);
    desk.run(&["build", "g.cg", "-o", "./g.cg"]).expect(2, "overwrite the input");
    desk.run(&["build", "g.cg", "-o", "part.txt"]).expect(2, "overwrite the input");
    desk.run(&["disambiguate", "g.cg", "corpus", "--frequencies", "corpus"])
        .expect(2, "overwrite the input");
    assert_eq!(
        (desk.read("part.txt").as_str(), desk.read("corpus").as_str()),
        (SMALL, "John sleeps\n")
    );
}

#[test]
fn a_failed_build_leaves_the_old_output() {
    let desk = Desk::with(&[("g.cg", "atoms s\na : t\n"), ("g.cgb", "old")]);
    desk.run(&["build", "g.cg"]).expect(1, "nothing was built");
    assert_eq!(desk.read("g.cgb"), "old");
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_half_way_leaves_the_old_output() {
    let words: String = (0..5_000).map(|number| format!("w{number}x : s\n")).collect();
    let desk = Desk::with(&[("g.cg", &format!("atoms s\n{words}")), ("g.cgb", "old")]);
    // A limit on file size stands in for a full disk. With the signal ignored the write fails; without, cgc is killed.
    for (trap, status) in [("trap '' XFSZ;", Some(2)), ("", None)] {
        let script = format!("{trap} ulimit -f 1; exec \"$0\" build g.cg");
        let mut shell = std::process::Command::new("sh");
        let output = shell
            .args(["-c", &script, env!("CARGO_BIN_EXE_cgc")])
            .current_dir(desk.path(""))
            .output()
            .unwrap();
        assert_eq!((output.status.code(), desk.read("g.cgb").as_str()), (status, "old"));
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    use std::process::{Command, Stdio};
    let desk = Desk::with(&[("g.cg", SMALL), ("corpus", &"John sleeps\n".repeat(50_000))]);
    for jobs in ["1", "2"] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cgc"));
        command.args(["disambiguate", "g.cg", "corpus", "--jobs", jobs]).current_dir(desk.path(""));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]));
    }
}

#[test]
fn a_version_1_file_opens_whole() {
    let fixtures = crate::root().join("grammar-lang/engine/tests/fixtures");
    let export = |name| {
        crate::run_in(&fixtures, &["export", name, "--to", "json"], b"").expect(0, "love(x, y)").out
    };
    assert_eq!(export("v1.cgb"), export("v1.cg"));
    crate::run_in(&fixtures, &["parse", "v1.cgb", "New York loves 猫"], b"")
        .expect(0, "love(\"New York\", 猫)");
}

#[test]
fn invisible_characters_do_not_hide_a_word() {
    let desk =
        Desk::with(&[("g.cg", &format!("{SMALL}\"New\u{200b}York\", \"Jo\u{ad}anna\" : np\n"))]);
    let corpus = "John sl\u{ad}eeps.\n\u{200e}Zoë \u{200e} sleeps\u{200f}\nNew\u{200b}York sleeps\nJohn saw Jo\u{ad}anna.\n";
    assert_eq!(
        desk.pipe(&["parse", "g.cg", "--format", "json"], corpus).column("status"),
        ["accepted"; 4]
    );
}

#[test]
fn an_import_is_found_however_its_system_spells_it() {
    for (file, named) in
        [("é.cg", "e\u{301}.cg"), ("e\u{301}.cg", "é.cg"), ("sub/n.cg", "sub\\n.cg")]
    {
        let desk = Desk::with(&[
            (file, SMALL),
            ("g.cg", &format!("import \"{named}\"\naccept \"John sleeps\"\n")),
        ]);
        desk.run(&["test", "g.cg"]).expect(0, "1 passed");
    }
}

#[test]
fn no_product_replaces_a_source_file() {
    let desk = Desk::with(&[("g.cg", SMALL), ("OTHER.CG", "mine")]);
    for command in [
        &["build", "g.cg", "-o"][..],
        &["export", "g.cg", "--to", "json", "-o"],
        &["disambiguate", "g.cg", "--frequencies"],
    ] {
        desk.run(&[command, &["OTHER.CG"]].concat()).expect(2, "overwrite a source file");
        desk.run(&[command, &["no/such"]].concat()).expect(2, "there is no folder");
    }
}

#[cfg(unix)]
#[test]
fn a_link_to_a_file_that_is_not_there_yet_is_followed() {
    let desk = Desk::with(&[("g.cg", SMALL)]);
    std::os::unix::fs::symlink("real.cgb", desk.path("link.cgb")).unwrap();
    desk.run(&["build", "g.cg", "-o", "link.cgb"]).expect(0, "built");
    assert!(desk.path("link.cgb").is_symlink() && desk.path("real.cgb").is_file());
}

#[test]
fn a_stream_outlives_a_grammar_that_is_overwritten_under_it() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::{Command, Stdio};
    let words: String = (0..60_000_u32)
        .map(|number| format!("w{:x} : np\n", number.wrapping_mul(2_654_435_761)))
        .collect();
    let desk = Desk::with(&[("g.cg", &format!("{SMALL}{words}"))]);
    desk.run(&["build", "g.cg"]).expect(0, "built");
    let mut command = Command::new(env!("CARGO_BIN_EXE_cgc"));
    command
        .args(["parse", "g.cgb"])
        .current_dir(desk.path(""))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for sentence in ["John sleeps", "w9e3779b1 sleeps"] {
        writeln!(child.stdin.as_ref().unwrap(), "{sentence}").unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), format!("accepted\t1\t{sentence}"));
        desk.write("g.cgb", "");
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn an_output_keeps_what_it_would_destroy() {
    let desk = Desk::with(&[("g.cg", SMALL), ("w.tsv", "John\tNP\nruns\tS\\NP\n")]);
    let calls: [(&str, &[&str]); 5] = [
        ("w.cg", &["import", "--from", "tsv", "w.tsv", "-o"]),
        ("notes.txt", &["build", "g.cg", "-o"]),
        ("lexicon.txt", &["export", "g.cg", "--to", "nltk", "-o"]),
        ("lexicon.json", &["export", "g.cg", "--to", "json", "-o"]),
        ("corpus.txt", &["disambiguate", "g.cg", "--frequencies"]),
    ];
    for (round, (name, call)) in calls.into_iter().enumerate() {
        let run = || {
            desk.pipe(
                &[call, &[name]].concat(),
                format!("John saw Zoë\n{}", "the saw sleeps\n".repeat(round)),
            )
        };
        desk.write(name, "mine\n");
        run().expect(0, &format!("that is now `{name}.bak`"));
        // What cgc wrote and no one touched needs no keeping, although the input has changed.
        desk.write("g.cg", format!("{SMALL}word{round} : np\n"));
        desk.write("w.tsv", format!("word{round}\tNP\nruns\tS\\NP\n"));
        assert!(!run().err.contains(".bak"), "{name}");
        let edited = [b"# mine too\n", &desk.bytes(name)[..]].concat();
        desk.write(name, &edited);
        run().expect(0, &format!("that is now `{name}.2.bak`"));
        assert_eq!(desk.read(&format!("{name}.bak")), "mine\n");
        assert_eq!(desk.bytes(&format!("{name}.2.bak")), edited);
    }
}

#[test]
fn exports_and_tables_hold_only_text() {
    let desk = Desk::with(&[(
        "g.cg",
        &format!("{SMALL}\"\x1b[31m\", \"=A1\", \"-B2\", \"=ka\", \"-5\" : np | n\n"),
    )]);
    assert!(!desk.run(&["export", "g.cg", "--to", "nltk"]).out.contains('\x1b'));
    desk.pipe(&["disambiguate", "g.cg", "--frequencies", "f.tsv"], "=A1 saw -B2\n=ka saw -5\n");
    for cell in ["\n'=A1\t", "\n'-B2\t", "\n=ka\t", "\n-5\t"] {
        assert!(desk.read("f.tsv").contains(cell), "{cell}");
    }
}

#[test]
fn a_stated_encoding_takes_the_place_of_the_guess() {
    // "Zoë" as an old Mac saves it.
    let on_a_mac = |text: &str| text.split('ë').map(str::as_bytes).collect::<Vec<_>>().join(&0x91);
    let desk = Desk::with(&[("new.cg", SMALL), ("main.cg", "import \"old.cg\"\n")]);
    desk.write("old.cg", on_a_mac(&SMALL.replace(" : ", ":")));
    let stated = |args: &[&str], input: &[u8]| {
        desk.pipe(&[args, &["--encoding", "macintosh"]].concat(), input).expect(0, "Zoë")
    };
    for grammar in ["old.cg", "new.cg", "main.cg"] {
        for corpus in [on_a_mac("John sleeps\nZoë sleeps\n"), "John sleeps\nZoë sleeps\n".into()]
        {
            let run = stated(&["parse", grammar, "--format", "json"], &corpus);
            assert_eq!(run.column("status"), ["accepted"; 2]);
            assert!(!run.err.contains("UTF-8"), "{}", run.err);
        }
    }
    stated(&["import", "-"], &on_a_mac("Zoë\tNP\nruns\tS\\NP\n"));
    let tagged = "1\tZoë\t_\tPROPN\n2\tand\t_\tCCONJ\n3\tBo\t_\tPROPN\n4\trun\t_\tVERB\n";
    stated(&["coordination", "--conllu", "-"], &on_a_mac(tagged));
    desk.run(&["fmt", "old.cg", "--encoding", "macintosh"]).expect(0, "");
    assert_eq!(desk.bytes("old.cg"), on_a_mac(SMALL));
    desk.run(&["check", "old.cg", "--encoding", "utf-8"]).expect(1, "line 4 is not valid UTF-8");
    desk.run(&["check", "old.cg", "--encoding", "klingon"]).expect(2, "WHATWG");
    desk.run(&["check", "--help"]).expect(0, "--encoding");
}

#[test]
fn a_persons_table_is_kept_though_it_has_the_heading_of_frequencies() {
    let desk = Desk::with(&[("g.cg", SMALL), ("c.txt", "John sleeps\n")]);
    let ambiguous = "word\tcategory\tcount\nsaw\tn\t3\nsaw\tnp\t1\n";
    let calls: [(&str, &[&str]); 4] = [
        (
            "word\tcategory\tcount\nAnn\tNP\t3\n",
            &["disambiguate", "g.cg", "c.txt", "--frequencies"],
        ),
        (
            &format!("{ambiguous}a\tn\t3\na\tnp\t1\n"),
            &["disambiguate", "g.cg", "c.txt", "--frequencies"],
        ),
        (ambiguous, &["build", "g.cg", "-o"]),
        (ambiguous, &["export", "g.cg", "--to", "json", "-o"]),
    ];
    for (number, (table, call)) in calls.into_iter().enumerate() {
        let name = format!("{number}.tsv");
        desk.write(&name, table);
        desk.run(&[call, &[&name]].concat()).expect(0, "cannot make again");
        assert_eq!(desk.read(&format!("{name}.bak")), table);
    }
}

#[test]
#[cfg(unix)]
fn a_compiled_grammar_that_is_emptied_while_in_use_gives_a_message() {
    use std::io::Read;
    use std::process::{Command, Stdio};
    let mut random = fastrand::Rng::with_seed(1);
    let words = Vec::from_iter((0..25_000).map(|_| format!("w{:x}", random.u64(..))));
    let desk = Desk::with(&[("g.cg", &format!("atoms s\n{} : s\n", words.join(" : s\n")))]);
    desk.run(&["build", "g.cg"]).expect(0, "built");
    let mut command = Command::new(env!("CARGO_BIN_EXE_cgc"));
    command.arg("inspect").arg(desk.path("g.cgb")).args(&words[..10_000]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // It has far more to say than a pipe holds, so it is still at work after the first byte.
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    desk.write("g.cgb", "");
    let ended = child.wait_with_output().unwrap();
    assert_eq!(ended.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&ended.stderr).contains("was overwritten"));
}
