//! A grammar from a treebank, with CCGbank's conventions.

use super::conventions::{conventional, intern, pass_features_on};
use super::inventory::Inventory;
use super::output::Output;
use super::steps::{Combined, Label, Piece, Replay};
use super::tree::{Kind, Node, Trees, is_failure_marker, tokens};
use super::written::{Written, is_punctuation};
use super::{Notes, Options, Progress, weighted};
use crate::rules::{modal_rule_names, rule_names};
use cgc_core::internal::category::{Cat, Categories, Side};
use cgc_core::internal::grammar::{Entry, Signature};
use cgc_core::internal::notation::{Notation, Printer};
use cgc_core::internal::settings::{CcgRules, Combination, ModalRules, Settings, TypeChange};
use cgc_core::internal::text::{counted, is_space, normal_word, quoted};
use cgc_core::internal::weight::Weight;
use cgc_core::internal::{Calculus, Grammar};
use cgc_engine::internal::lattice::Lattice;
use cgc_engine::internal::{Parser, Status};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The steps for checking that the grammar accepts one of its own sentences.
const CHECK_BUDGET: u64 = 2_000_000;

/// The distinct categories of some derivations, before they can be interned.
#[derive(Default)]
pub struct Labels {
    /// Each with whether it was marked `[conj]`.
    written: Vec<(String, Written, bool)>,
    known: FxHashSet<String>,
    inventory: Inventory,
}

impl Labels {
    pub fn add(&mut self, text: &str) -> Result<(), String> {
        if !self.known.contains(text) {
            let (mut written, is_conjunct) = conventional(text)?;
            self.inventory.add(&mut written)?;
            self.written.push((text.into(), written, is_conjunct));
            self.known.insert(text.into());
        }
        Ok(())
    }

    pub fn interned(mut self, cats: &mut Categories) -> (Signature, FxHashMap<String, Label>) {
        self.inventory.start_with_sentence();
        let signature = self.inventory.signature();
        let label = |(text, written, is_conjunct): (String, Written, bool)| {
            let mut cat = intern(&written, &signature, cats, &mut Vec::new());
            if is_conjunct {
                cat = cats.fun(cat, Side::Left, cat);
            }
            (text, Label { cat: pass_features_on(cat, &signature, cats), is_conjunct })
        };
        let labels = self.written.into_iter().map(label).collect();
        (signature, labels)
    }
}

/// What replaying a treebank has shown.
pub struct Learnt<'a> {
    pub signature: Signature,
    pub replay: Replay,
    /// Each word with its part of speech, as in `replay.words`.
    pub tokens: Vec<(&'a str, &'a str)>,
    /// The category of each sentence, and where its words end.
    pub sentences: Vec<(Cat, usize)>,
}

pub fn import(
    mut trees: Trees,
    options: Options,
    notes: &mut Notes,
    progress: Progress,
) -> Option<String> {
    let mut labels = Labels::default();
    trees.derivations.retain(|(place, derivation)| {
        let added = if is_failure_marker(derivation) {
            Err("a parser's mark for a sentence that it could not parse".into())
        } else if tokens(derivation).any(|(word, _)| word.chars().all(is_space)) {
            Err("one of its words is blank, and in a sentence that only parts words".into())
        } else {
            derivation.iter().try_for_each(|node| labels.add(&node.category))
        };
        if let Err(cause) = &added {
            notes.add_at(*place, format!("left out: {cause}"));
        }
        added.is_ok()
    });
    if trees.derivations.is_empty() {
        return None;
    }
    let mut learnt = learn(&trees, labels, notes, progress);
    let mut out = Output::default();
    for comment in &trees.comments {
        out.comment(comment);
    }
    out.blank();
    if options.weights {
        weighted::write(&mut learnt, &mut out);
    } else {
        learnt.secure_raising(progress);
        learnt.write(&mut out);
    }
    if options.tests {
        out.blank();
        let mut seen = FxHashSet::default();
        for (_, derivation) in &trees.derivations {
            let words: Vec<&str> = tokens(derivation).map(|(word, _)| word).collect();
            let test = format!("accept {}", quoted(&normal_word(&words.join(" "))));
            if seen.insert(test.clone()) {
                out.line(&test);
            }
        }
    }
    Some(out.finish())
}

fn learn<'a>(
    trees: &'a Trees,
    labels: Labels,
    notes: &mut Notes,
    progress: Progress,
) -> Learnt<'a> {
    let mut replay = Replay::default();
    let (signature, labels) = labels.interned(&mut replay.cats);
    for (atom, name) in signature.atom_ids().zip(&signature.atoms) {
        let cat = replay.cats.atom(atom);
        if is_punctuation(name) {
            replay.punctuation.push(cat);
        }
        if name == "conj" {
            replay.conjunction = Some(cat);
        }
    }
    let mut learnt = Learnt { signature, replay, tokens: Vec::new(), sentences: Vec::new() };
    let mut reported = FxHashSet::default();
    for (done, (place, derivation)) in trees.derivations.iter().enumerate() {
        progress("learning", done, trees.derivations.len());
        let root = replay_derivation(derivation, &labels, &mut learnt.replay);
        learnt.tokens.extend(tokens(derivation));
        learnt.sentences.extend(root.map(|root| (root, learnt.tokens.len())));
        for step in std::mem::take(&mut learnt.replay.irregular) {
            if reported.insert(step) {
                let [left, right, parent] = step.map(|cat| learnt.printer().print(cat));
                let what = format!("no combinator makes {parent} of {left} and {right}");
                notes.add_at(*place, format!("{what}; a unary rule stands in"));
            }
        }
    }
    learnt
}

/// Returns the category of the root.
fn replay_derivation(
    derivation: &[Node],
    labels: &FxHashMap<String, Label>,
    replay: &mut Replay,
) -> Option<Cat> {
    let mut pieces: Vec<Piece> = Vec::new();
    for node in derivation {
        let label = labels[&*node.category];
        let piece = match node.kind {
            Kind::Word(..) => replay.word(label),
            Kind::Unary => replay.unary(pieces.pop()?, label),
            Kind::Binary => {
                let right = pieces.pop()?;
                let left = pieces.pop()?;
                replay.binary(left, right, label)
            }
        };
        pieces.push(piece);
    }
    replay.settle(pieces.pop()?);
    debug_assert!(pieces.is_empty(), "a derivation has one root");
    Some(labels[&*derivation.last()?.category].cat)
}

/// The distinct categories with their counts, the commonest first.
pub fn by_frequency(mut cats: Vec<Cat>) -> Vec<(Cat, usize)> {
    cats.sort_unstable();
    let mut runs: Vec<(Cat, usize)> =
        cats.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect();
    runs.sort_by_key(|&(_, count)| Reverse(count));
    runs
}

/// A grammar without words, for parsing a lattice of known categories.
pub fn wordless(signature: &Signature, cats: Categories, settings: Settings) -> Grammar {
    let settings = Settings { calculus: Calculus::Ccg, notation: Notation::Steedman, ..settings };
    let lexicon = Arc::new(Vec::<(String, Entry)>::new());
    Grammar { signature: Arc::new(signature.clone()), cats, settings, lexicon }
}

impl Learnt<'_> {
    pub fn printer(&self) -> Printer<'_> {
        let cats = &self.replay.cats;
        let signature = &self.signature;
        Printer { cats, signature, notation: Notation::Steedman, aliases: &[] }
    }

    /// The rule `raising` keeps the word order, and a treebank may not. Where a sentence fails for
    /// that, its own raisings become type changes.
    fn secure_raising(&mut self, progress: Progress) {
        let replay = &mut self.replay;
        let mut settings = Settings { ccg: replay.rules.clone(), ..Settings::default() };
        for &(from, to) in replay.changes.keys() {
            let functor = replay.cats.fun(to, Side::Left, from);
            settings.ccg.changes.push(TypeChange { functor, meaning: None, weight: Weight::ONE });
        }
        settings.ccg.absorbed =
            replay.absorbed.iter().filter_map(|&mark| replay.cats.as_atom(mark)).collect();
        let grammar = wordless(&self.signature, replay.cats.clone(), settings);
        let mut parser = Parser::new(&grammar).with_budget(CHECK_BUDGET).with_best(1);
        let mut start = 0;
        let mut raised = &replay.raised[..];
        for (done, &(root, end)) in self.sentences.iter().enumerate() {
            progress("checking", done, self.sentences.len());
            let own = raised
                .split_off(..raised.partition_point(|each| each.words <= end))
                .unwrap_or_default();
            let columns = replay.words[start..end].iter().map(|&cat| ("_", vec![cat.into()]));
            start = end;
            if !own.is_empty()
                && parser
                    .parse_tagged(Lattice::of_columns(columns), &[root], &grammar.cats)
                    .status()
                    != Status::Accepted
            {
                for each in own.iter() {
                    *replay.changes.entry((each.from, each.to)).or_default() += 1;
                }
            }
        }
    }

    /// Declares the atoms that `cats` have, and the features.
    pub fn write_names(&self, cats: impl Iterator<Item = Cat>, out: &mut Output) {
        let mut used = FxHashSet::default();
        for cat in cats.collect::<FxHashSet<_>>() {
            self.replay.cats.walk(cat, &mut |part| used.extend(self.replay.cats.as_atom(part)));
        }
        let atoms = self.signature.atom_ids().zip(&self.signature.atoms);
        out.list("atoms", ',', atoms.filter(|(atom, _)| used.contains(atom)).map(|(_, name)| name));
        out.features(&self.signature);
    }

    /// The restriction that would do for a rule, if all its steps have the same shapes.
    fn only_use(&self, is_use: impl Fn(&Combined) -> bool) -> String {
        let steps: Vec<&Combined> =
            self.replay.combined.keys().filter(|step| is_use(step)).collect();
        let [only] = steps[..] else { return String::new() };
        let [main, other] = [only.main, only.other].map(|cat| self.printer().print(cat));
        format!(", only of {main} with {other}")
    }

    /// Each item of a `rules` line, with its number of uses and more to say of them.
    fn combinators(&self) -> Vec<(String, usize, String)> {
        let replay = &self.replay;
        let rules = &self.replay.rules;
        let mut items = Vec::new();
        for (&(crossed, side), &uses) in &replay.compositions {
            let mut alone = CcgRules::default();
            let (own, all) = if crossed {
                (&mut alone.crossed, rules.crossed)
            } else {
                (&mut alone.harmonic, rules.harmonic)
            };
            own[side as usize] = all[side as usize];
            let only = self.only_use(|step| {
                step.combination != Combination::Substitution
                    && (step.crossed, step.side) == (crossed, side)
            });
            items.push((rule_names(&alone).concat(), uses, only));
        }
        let substitutions = |is_form: &dyn Fn(Side, bool) -> bool| {
            let steps = replay
                .combined
                .iter()
                .filter(|(step, _)| step.combination == Combination::Substitution);
            steps.filter(|(step, _)| is_form(step.side, step.crossed)).map(|(_, uses)| uses).sum()
        };
        if rules.substitution {
            items.push((
                "substitution".into(),
                substitutions(&|side, crossed| crossed == (side == Side::Left)),
                String::new(),
            ));
        }
        for rule in &rules.modal.restricted {
            let alone = ModalRules { restricted: vec![rule.clone()], ..ModalRules::default() };
            let uses = substitutions(&|side, crossed| (side, crossed) == (rule.side, rule.crossed));
            items.push((modal_rule_names(&alone, &self.printer()).concat(), uses, String::new()));
        }
        if !replay.raised.is_empty() {
            items.push(("raising".into(), replay.raised.len(), String::new()));
        }
        items.sort_by_key(|&(_, uses, _)| Reverse(uses));
        items
    }

    fn write(&self, out: &mut Output) {
        let replay = &self.replay;
        let printer = self.printer();
        let print = |(cat, _): &(Cat, usize)| printer.print(*cat);
        out.line("notation steedman\ncalculus ccg");
        let combinators = self.combinators();
        if combinators.is_empty() {
            out.line("rules application");
        }
        for (item, uses, only) in combinators {
            out.line(&format!("rules {item} # {}{only}", counted(uses, "use")));
        }
        out.blank();
        let starts = by_frequency(self.sentences.iter().map(|&(root, _)| root).collect());
        let in_rules = replay.changes.keys().flat_map(|&(from, to)| [from, to]);
        let roots = starts.iter().map(|&(root, _)| root);
        self.write_names(replay.words.iter().copied().chain(roots).chain(in_rules), out);
        for &(root, uses) in &starts {
            out.line(&format!("start {} # {}", printer.print(root), counted(uses, "use")));
        }
        out.list("absorb", ',', replay.absorbed.iter().map(|&mark| printer.print(mark)));
        out.blank();

        let mut changes: Vec<_> = replay.changes.iter().collect();
        changes.sort_by_key(|(_, uses)| Reverse(**uses));
        for ((from, to), uses) in changes {
            let [from, to] = printer.print_together([*from, *to]);
            out.line(&format!("rule {from} => {to} # {}", counted(uses, "use")));
        }
        out.blank();

        let mut lexicon: BTreeMap<_, Vec<Cat>> = BTreeMap::new();
        for ((word, _), &cat) in self.tokens.iter().zip(&replay.words) {
            lexicon.entry(normal_word(word)).or_default().push(cat);
        }
        for (word, cats) in lexicon {
            out.entry(&word, by_frequency(cats).iter().map(print));
        }
    }
}
