//! `cgc learn`, and scoring a grammar on pairs.

use crate::{Desk, example};

fn desk() -> Desk {
    let read = |name: &str| std::fs::read_to_string(example(&format!("learning/{name}"))).unwrap();
    Desk::with(&[("names.cg", &read("names.cg")), ("pairs.tsv", &read("pairs.tsv"))])
}

#[test]
fn a_learnt_grammar_builds_and_understands_new_sentences() {
    let desk = desk();
    let before = desk.read("names.cg");
    desk.run(&["learn", "names.cg", "pairs.tsv", "-o", "learnt.cg"]).expect(0, "held out 4 pairs");
    assert_eq!(desk.read("names.cg"), before);
    desk.run(&["build", "learnt.cg", "--deny", "warnings"]).expect(0, "built");
    let new = "which teachers borrowed Night Train\t\\x. teacher(x) & borrow(x, night_train)
how many new students are there\tcount(\\x. student(x) & new(x))
who wrote Winter Garden\t\\x. write(x, winter_garden)
";
    desk.write("new.tsv", new);
    desk.run(&["test", "learnt.cgb", "new.tsv"]).expect(0, "3 right, 0 wrong");
    desk.write("wrong.tsv", "who wrote Winter Garden\tlength(ada)\n");
    desk.run(&["test", "learnt.cg", "wrong.tsv"]).expect(1, "who wrote Winter Garden");
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    let desk = desk();
    let learnt =
        |jobs| desk.run(&["learn", "names.cg", "pairs.tsv", "-j", jobs]).expect(0, "uses").out;
    assert_eq!(learnt("1"), learnt("3"));
}

#[test]
fn a_bad_pair_is_named_and_the_rest_are_used() {
    let desk = desk();
    desk.write("pairs.tsv", format!("no tab here\r\nwho\tf(\r\n{}", desk.read("pairs.tsv")));
    let run = desk.run(&["learn", "names.cg", "pairs.tsv", "--hold-out", "0"]);
    run.expect(0, "pairs.tsv:1").expect(0, "pairs.tsv:2").expect(0, "from 40 pairs");
}

#[test]
fn an_input_is_never_overwritten() {
    let desk = desk();
    let before = desk.read("names.cg");
    desk.run(&["learn", "names.cg", "pairs.tsv", "-o", "names.cg"]).expect(2, "names.cg");
    assert_eq!(desk.read("names.cg"), before);
}
