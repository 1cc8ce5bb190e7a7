//! Derivations in CCGbank's AUTO format, spelled as treebanks spell them.
//!
//! This undoes what importing does: punctuation gets its marks back, and a conjunction or a comma
//! shows its own atom instead of what the grammar turns it into.

use crate::{is_connective, is_unnamed_feature, punctuation_atom, punctuation_mark};
use cgc_core::internal::category::{Cat, Categories, Mode, Node, Value};
use cgc_core::internal::text::printable;
use cgc_core::internal::{Calculus, Grammar};
use cgc_engine::internal::Derivation;
use cgc_engine::internal::lattice::Lattice;
use std::collections::BTreeSet;

/// Words that treebanks give no category but `conj`.
const PLAIN_CONJUNCTIONS: [&str; 4] = ["and", "or", "nor", "&"];
/// How many named features an atom has in the Japanese CCGBank. No reader takes another number.
const NAMED_FEATURES: usize = 3;

const ODD_FEATURES: &str = "other tools read AUTO only with one value on an atom, or three named ones, and these \
                            categories have other features; `--no-features` leaves them out";
const ODD_CATEGORY: &str = "other tools will not read these trees, as no treebank has a variable, a `$`, a set of \
                            arguments, a product or a sequence";

pub struct AutoWriter<'a> {
    grammar: &'a Grammar,
    /// The table that the categories of the derivations are in.
    cats: &'a Categories,
    has_features: bool,
    /// The variables of the category in hand, in order.
    variables: Vec<u32>,
    /// Why other tools may not read what has been written.
    pub doubts: BTreeSet<&'static str>,
}

impl<'a> AutoWriter<'a> {
    pub fn new(grammar: &'a Grammar, cats: &'a Categories, has_features: bool) -> AutoWriter<'a> {
        AutoWriter { grammar, cats, has_features, variables: Vec::new(), doubts: BTreeSet::new() }
    }

    /// One line, without its end.
    pub fn tree(&mut self, derivation: &Derivation) -> String {
        let mut out = String::new();
        self.write(derivation, &mut out);
        out
    }

    fn write(&mut self, step: &Derivation, out: &mut String) {
        let Some((last, others)) = step.children.split_last() else {
            let category = self.connective(step).unwrap_or_else(|| self.label(step));
            out.extend(["(<L ", &category, " XX XX ", &word(step), " ", &category, ">)"]);
            return;
        };
        let atom = last.cat.and_then(|cat| self.cats.as_atom(cat));
        if others.is_empty()
            && atom.is_some_and(|atom| is_connective(self.grammar.signature.atom(atom)))
        {
            return self.write(last, out);
        }
        let category = self.label(step);
        if others.is_empty() {
            out.extend(["(<T ", &category, " 0 1> "]);
        }
        // AUTO has no wider step than a binary one: CCGbank nests a coordination to the right.
        for (at, child) in others.iter().enumerate() {
            out.extend(["(<T ", &category, if at == 0 { "" } else { "[conj]" }, " 0 2> "]);
            self.write(child, out);
            out.push(' ');
        }
        self.write(last, out);
        out.extend(std::iter::repeat_n(" )", others.len().max(1)));
    }

    /// The treebank's category for a conjunction or a mark that has another in the grammar.
    fn connective(&self, leaf: &Derivation) -> Option<String> {
        let grammar = self.grammar;
        let word = leaf.word.as_deref()?;
        let is_functor =
            grammar.calculus() == Calculus::Ccg && self.cats.functor(leaf.cat?).is_some();
        if let Some(atom) = punctuation_atom(word) {
            // Colons and full stops are functors in some treebanks, and commas in those without their atom.
            let is_made_up = is_functor
                && matches!(word, "," | ";")
                && grammar.signature.atoms.iter().any(|own| own == atom);
            return (self.cats.is_coordinator(leaf.cat?) || is_made_up).then(|| word.into());
        }
        let is_conjunction = || {
            PLAIN_CONJUNCTIONS.iter().any(|own| own.eq_ignore_ascii_case(word))
                && Lattice::new(grammar, word)
                    .edges
                    .iter()
                    .any(|edge| edge.entry.cat == Cat::COORDINATOR)
        };
        (is_functor && is_conjunction()).then(|| "conj".into())
    }

    fn label(&mut self, step: &Derivation) -> String {
        self.variables.clear();
        let Some(cat) = step.cat else {
            self.doubts.insert(ODD_CATEGORY);
            return step.category.replace([' ', '?'], "");
        };
        let mut out = String::with_capacity(32);
        self.category(cat, &mut out);
        out
    }

    /// The place of `variable` among those of the category in hand, from 1.
    fn number(&mut self, variable: u32) -> usize {
        if !self.variables.contains(&variable) {
            self.variables.push(variable);
        }
        1 + self.variables.iter().take_while(|&&own| own != variable).count()
    }

    /// The result comes first, and no slash has a mark.
    fn category(&mut self, cat: Cat, out: &mut String) {
        let is_odd = match self.cats.node(cat) {
            Node::Atom(atom, _) => {
                let name = self.grammar.signature.atom(atom);
                match punctuation_mark(name) {
                    Some(mark) => out.push(mark),
                    None => out.push_str(name),
                }
                out.push_str(&self.features(cat));
                false
            }
            Node::Fun(f) if self.cats.stack(f).is_some() => {
                self.operand(f.result, out);
                out.push('$');
                true
            }
            Node::Fun(f) => {
                self.operand(f.result, out);
                out.push(f.side.slash());
                self.operand(f.arg, out);
                f.mode.is(Mode::GROUPED) || f.mode.is(Mode::UNDIRECTED)
            }
            Node::Product(first, second) => {
                self.operand(first, out);
                out.push('*');
                self.operand(second, out);
                true
            }
            Node::Var(variable) => {
                out.push('X');
                let number = self.number(variable);
                out.extend((number > 1).then(|| number.to_string()));
                true
            }
            Node::Marked(_, inner) => {
                self.operand(inner, out);
                true
            }
            Node::Hole(_) => unreachable!("only a chart has holes"),
            Node::Coordinator(_) => {
                out.push_str("conj");
                false
            }
        };
        self.doubts.extend(is_odd.then_some(ODD_CATEGORY));
    }

    fn operand(&mut self, cat: Cat, out: &mut String) {
        let has_brackets = self.cats.parts(cat).is_some();
        out.extend(has_brackets.then_some('('));
        self.category(cat, out);
        out.extend(has_brackets.then_some(')'));
    }

    /// The brackets of one atom. CCGbank has one bare value and leaves out a variable. Treebanks with
    /// several features on an atom name them all, and number the variables: `S[mod=nm,form=X1]`.
    fn features(&mut self, atom: Cat) -> String {
        if !self.has_features || self.cats.features_of(atom).is_empty() {
            return String::new();
        }
        let signature = &self.grammar.signature;
        let mut stated = self.cats.features_of(atom).to_vec();
        stated.retain(|(_, value)| !matches!(value, Value::Tagged(_)));
        let has_names = self.grammar.calculus() == Calculus::Ccg
            && stated.len() > 1
            && !stated
                .iter()
                .all(|&(feature, _)| is_unnamed_feature(&signature.feature(feature).name));
        let mut items = Vec::new();
        for (feature, value) in stated {
            let name = &signature.feature(feature).name;
            if let Some(set) = self.cats.allowed(value) {
                let values = self.grammar.printer(self.cats).values(feature, &set);
                let is_named = has_names || signature.shares_a_name(feature, set.values());
                items.push(if is_named { format!("{name}={values}") } else { values });
            } else if has_names && let Some(variable) = value.variable() {
                items.push(format!("{name}=X{}", self.number(variable)));
            }
        }
        if items.is_empty() {
            return String::new();
        }
        let brackets = format!("[{}]", items.join(","));
        let is_usual =
            if has_names { items.len() == NAMED_FEATURES } else { !brackets.contains([',', '=']) };
        if !is_usual || brackets.contains('|') {
            self.doubts.insert(ODD_FEATURES);
        }
        brackets
    }
}

fn word(leaf: &Derivation) -> String {
    match leaf.word.as_deref() {
        Some("(") => "-LRB-".into(),
        Some(")") => "-RRB-".into(),
        Some(word) => {
            word.chars().map(printable).map(|c| if c.is_whitespace() { '_' } else { c }).collect()
        }
        None => format!("*{}*", leaf.rule),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use cgc_compiler::internal::{Files, compile};
    use cgc_engine::internal::Parser;

    /// The tree of `sentence`, and the doubts about it.
    fn written(entries: &str, sentence: &str, has_features: bool) -> (String, Vec<&'static str>) {
        let source =
            format!("notation lambek\natoms NP\nfeature f = a | c\nfeature g = b\n{entries}");
        let compiled = compile("g", &mut Files::in_memory().with("g", source)).unwrap();
        let grammar = compiled.grammar().unwrap();
        let mut parser = Parser::new(grammar);
        let mut parse = parser.parse(sentence);
        let derivation = parse.derivation(0, false);
        let mut writer = AutoWriter::new(grammar, parse.cats(), has_features);
        (writer.tree(&derivation), writer.doubts.into_iter().collect())
    }

    #[test]
    fn auto_nests_a_coordination_to_the_right() {
        let entries = "\"New York\" : NP[f=?n]\nand : coordinator\n\"(\" : NP[a]";
        let expected = "(<T NP[a] 0 2> (<L NP XX XX New_York NP>) (<T NP[a][conj] 0 2> \
                        (<L conj XX XX and conj>) (<L NP[a] XX XX -LRB- NP[a]>) ) )";
        assert_eq!(written(entries, "New York and (", true), (expected.into(), vec![]));
    }

    #[test]
    fn what_no_treebank_has_is_doubted() {
        let doubts = |entries, has_features| written(entries, "x y", has_features).1;
        assert_eq!(doubts("x : NP[a, b]\ny : NP\\NP", true), [ODD_FEATURES]);
        assert_eq!(doubts("x : NP[a|c]\ny : NP\\NP", true), [ODD_FEATURES]);
        assert!(doubts("x : NP[a, b]\ny : NP\\NP", false).is_empty());
        assert_eq!(doubts("x : NP\ny : ?X\\?X", true), [ODD_CATEGORY]);
    }
}
