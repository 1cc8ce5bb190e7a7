//! Fixed cases as text. Results stand first on both slashes, and everything groups to the left.

use crate::case::{Case, Rules, grammar_of};
use crate::category::{ATOMS, Tree, VALUES, product};
use cgc_core::internal::Grammar;
use cgc_core::internal::category::{Mode, Side, Value, ValueId};

/// Reads `(s\np[sg])/.?0`, `np[sg?1]` with a variable for the feature of `sg`, `a*b`, or `&` for a coordinator.
pub fn category(mut text: &str) -> Tree {
    let tree = chain(&mut text);
    assert_eq!(text, "", "left over in a category");
    tree
}

fn take<'a>(text: &mut &'a str, wanted: impl Fn(char) -> bool) -> &'a str {
    let (taken, rest) = text.split_at(text.find(|c| !wanted(c)).unwrap_or(text.len()));
    *text = rest;
    taken
}

fn eat(text: &mut &str, mark: char) -> bool {
    text.strip_prefix(mark).map(|rest| *text = rest).is_some()
}

fn chain(text: &mut &str) -> Tree {
    let mut tree = operand(text);
    while let Some(mark) = ['/', '\\', '*'].into_iter().find(|&mark| eat(text, mark)) {
        let (mode, next) = (Mode::from_marks(take(text, |c| ".,_".contains(c))), operand(text));
        let side = if mark == '/' { Side::Right } else { Side::Left };
        tree = if mark == '*' {
            product(&tree, &next)
        } else {
            tree.under(&[(side, next, mode.0 as u8)])
        };
    }
    tree
}

fn variable(text: &mut &str) -> Option<u32> {
    eat(text, '?').then(|| take(text, |c| c.is_ascii_digit()).parse().unwrap())
}

fn operand(text: &mut &str) -> Tree {
    if eat(text, '(') {
        let inner = chain(text);
        assert!(eat(text, ')'));
        return inner;
    }
    if eat(text, '&') {
        return Tree::Coordinator;
    }
    if let Some(var) = variable(text) {
        return Tree::Var(var);
    }
    let (name, mut values) = (take(text, char::is_alphabetic), [None; 2]);
    while eat(text, '[') {
        let name = take(text, char::is_alphabetic);
        let at = VALUES.as_flattened().iter().position(|value| *value == name).unwrap();
        values[at / 2] = Some(variable(text).map_or(Value::Is(ValueId::new(at % 2)), Value::Var));
        assert!(eat(text, ']'));
    }
    Tree::Atom(ATOMS.iter().position(|atom| *atom == name).unwrap() as u16, values)
}

/// Reads lines such as `saw, New York : n | s\np/np`.
pub fn grammar(rules: &Rules, lexicon: &str) -> Grammar {
    let mut entries = Vec::new();
    for (words, cats) in lexicon.lines().filter_map(|line| line.split_once(" : ")) {
        for word in words.split(", ") {
            entries
                .extend(cats.split('|').map(|cat| (word.trim().to_string(), category(cat.trim()))));
        }
    }
    grammar_of(rules, &entries)
}

/// A sentence given by its categories, with `|` between those of one word.
pub fn case(rules: &Rules, sentence: &str) -> Case {
    let columns = sentence.split_whitespace().enumerate();
    Case::new(
        rules,
        columns.flat_map(|(at, cats)| cats.split('|').map(move |cat| (at..at + 1, category(cat)))),
    )
}
