//! One sentence with its own lexicon and rules.

use crate::category::{ATOMS, Tree, VALUES, atom};
use cgc_core::internal::category::{Atom, Categories};
use cgc_core::internal::grammar::{Entry, Feature, Signature};
use cgc_core::internal::notation::Notation;
use cgc_core::internal::settings::{AxiomaticRules, Settings, TypeChange};
use cgc_core::internal::{Calculus, Grammar};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// Settings, with the categories in them as trees.
#[derive(Clone, Debug)]
pub struct Rules {
    pub settings: Settings,
    pub goals: Vec<Tree>,
    /// Functors from the input of a type change to its output.
    pub changes: Vec<Tree>,
}

impl Rules {
    pub fn of(calculus: Calculus) -> Rules {
        let axiomatic = AxiomaticRules {
            predict: vec![(Atom(0), Atom(1))],
            extrapose: vec![(Atom(1), Atom(0)), (Atom(2), Atom(0))],
            ..Default::default()
        };
        let settings =
            Settings { calculus, notation: Notation::Steedman, axiomatic, ..Settings::default() };
        Rules { settings, goals: vec![atom(0)], changes: Vec::new() }
    }
}

pub fn grammar_of(rules: &Rules, entries: &[(String, Tree)]) -> Grammar {
    let (mut cats, mut settings) = (Categories::default(), rules.settings.clone());
    let mut intern = |tree: &Tree| tree.canonical().intern(&mut cats);
    let lexicon: Vec<(String, Entry)> =
        entries.iter().map(|(word, cat)| (word.clone(), intern(cat).into())).collect();
    settings.starts = rules.goals.iter().map(&mut intern).collect();
    settings.ccg.changes = rules
        .changes
        .iter()
        .map(|rule| TypeChange { functor: intern(rule), meaning: None, weight: Default::default() })
        .collect();
    let feature = |(name, values): (&str, [&str; 2])| Feature {
        name: name.into(),
        values: values.map(String::from).into(),
    };
    let features = ["num", "case"].into_iter().zip(VALUES).map(feature).collect();
    let signature = Arc::new(Signature { atoms: ATOMS.map(String::from).into(), features });
    Grammar { signature, cats, settings, lexicon: Arc::new(lexicon) }
}

#[derive(Clone)]
pub struct Case {
    pub rules: Rules,
    /// The pieces that each entry covers, in the order of the lattice.
    pub edges: Vec<(Range<usize>, Tree)>,
}

fn spelled(pieces: Range<usize>) -> String {
    pieces.map(|at| format!("w{at}")).collect::<Vec<_>>().join(" ")
}

impl Case {
    pub fn new(rules: &Rules, edges: impl IntoIterator<Item = (Range<usize>, Tree)>) -> Case {
        let mut edges: Vec<_> =
            edges.into_iter().map(|(pieces, cat)| (pieces, cat.canonical())).collect();
        edges.sort_by_key(|(pieces, cat)| (pieces.end, pieces.start, cat.clone()));
        edges.dedup();
        let mut grammar = grammar_of(rules, &[]);
        let mut interned: Vec<_> =
            edges.into_iter().map(|edge| (edge.1.intern(&mut grammar.cats), edge)).collect();
        let span = |pieces: &Range<usize>| (pieces.end, pieces.start);
        interned.sort_by(|(a, (x, _)), (b, (y, _))| {
            span(x).cmp(&span(y)).then(grammar.order().compare(*a, *b))
        });
        let edges = interned.into_iter().map(|(_, edge)| edge).collect();
        Case { rules: rules.clone(), edges }
    }

    pub fn length(&self) -> usize {
        self.edges.last().map_or(0, |(pieces, _)| pieces.end)
    }

    pub fn sentence(&self) -> String {
        spelled(0..self.length())
    }

    pub fn grammar(&self) -> Grammar {
        let entries: Vec<_> =
            self.edges.iter().map(|(pieces, cat)| (spelled(pieces.clone()), cat.clone())).collect();
        grammar_of(&self.rules, &entries)
    }

    /// Every choice of edges that covers the sentence.
    pub fn assignments(&self) -> Vec<Vec<usize>> {
        let mut ending_at = vec![Vec::new(); self.length() + 1];
        ending_at[0].push(Vec::new());
        for (edge, (pieces, _)) in self.edges.iter().enumerate() {
            let longer: Vec<_> =
                ending_at[pieces.start].iter().map(|path| [&path[..], &[edge]].concat()).collect();
            ending_at[pieces.end].extend(longer);
        }
        ending_at.pop().unwrap()
    }

    pub fn categories(&self, assignment: &[usize]) -> Vec<Tree> {
        assignment.iter().map(|&edge| self.edges[edge].1.clone()).collect()
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for word in self.edges.chunk_by(|a, b| a.0 == b.0) {
            let cats: Vec<String> = word.iter().map(|(_, cat)| format!("{cat:?}")).collect();
            let span =
                if word[0].0.len() > 1 { format!("{:?}:", word[0].0) } else { String::new() };
            write!(f, "{span}{} ", cats.join("|"))?;
        }
        let Rules { settings, goals, changes } = &self.rules;
        write!(
            f,
            "=> {goals:?}, {:?}, {:?}, sequences {}",
            settings.calculus, settings.matching, settings.sequences
        )?;
        match settings.calculus {
            Calculus::Ccg => write!(f, ", {:?}, changes {changes:?}", settings.ccg),
            _ => Ok(()),
        }
    }
}
