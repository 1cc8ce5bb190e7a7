//! The steps of learning, in their order.

use crate::counts::Counts;
use crate::fitting::Model;
use crate::forests::{BUDGET, Example};
use crate::fragments::Shape;
use crate::frame::{Frame, compiled};
use crate::lexicon::{Lexicon, SenseId};
use crate::pairs::Pair;
use crate::parallel;
use crate::types::Types;
use cgc_compiler::internal::Analysis;
use cgc_core::internal::Grammar;
use cgc_engine::internal::Parser;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// The rounds of counting over the candidates, and again over the lexicon that they leave.
const FIRST_ROUNDS: usize = 8;
const LATER_ROUNDS: usize = 2;
/// An added rule stays if this share of the pairs uses it.
const RULE_SHARE: f64 = 0.005;

pub struct Options<'a> {
    pub seed: u64,
    pub jobs: usize,
    /// Whether the grammar may pass over words.
    pub skips: bool,
    /// Is told the step in hand, and how many of how many parts of it are done.
    pub progress: &'a dyn Fn(&'static str, usize, usize),
}

pub struct Learnt {
    pub source: String,
    pub grammar: Grammar,
    /// How many of its entries are new.
    pub entries: usize,
    /// The lines of the pairs for which no derivation was found.
    pub underived: Vec<usize>,
}

pub struct Learner<'a> {
    pub frame: Frame,
    pub options: &'a Options<'a>,
    pub lexicon: Lexicon<'a>,
    pub counts: Counts,
    pub examples: Vec<Example>,
    pub skip: Option<SenseId>,
    /// The senses of each fragment that has been met.
    pub senses: FxHashMap<(String, Vec<Shape>, bool), Vec<SenseId>>,
    /// The words that are more than names somewhere.
    pub vocabulary: BTreeSet<String>,
}

pub fn learn(analysis: &Analysis, pairs: &[Pair], options: &Options) -> Result<Learnt, String> {
    if analysis.grammar.is_flat() {
        return Err("this grammar has flat meanings, and only lambda terms can be learnt".into());
    }
    let ontology = &analysis.names.semantics.ontology;
    let types = Types::infer(ontology, pairs.iter().map(|pair| &pair.meaning));
    let frame = Frame::new(analysis, pairs, &types, options.skips)?;
    let mut lexicon = Lexicon::new(&types, ontology);
    let skip = frame.atoms.skip.map(|cat| lexicon.silent_sense(cat));
    let (counts, examples, senses, vocabulary) = Default::default();
    let mut learner =
        Learner { frame, options, lexicon, counts, examples, skip, senses, vocabulary };
    learner.propose(pairs);
    learner.induce();
    let items = learner.generalise();
    let model = learner.fit();
    let underived =
        pairs.iter().zip(&learner.examples).filter(|(_, example)| example.right.is_none());
    let underived = underived.map(|(pair, _)| pair.line).collect();
    let output = learner.output(&items, &model);
    let entries = output.lines.iter().filter(|line| !line.is_given).count();
    let source = output.source(analysis, &learner.frame, pairs, &types);
    Ok(Learnt { grammar: compiled(&source)?, source, entries, underived })
}

impl Learner<'_> {
    fn parse_all(&mut self, step: &'static str, grammar: &Grammar, wants_all: bool) {
        let Learner { examples, lexicon, options, .. } = self;
        let progress = |done| (options.progress)(step, done, examples.len());
        let parser = || Parser::new(grammar).with_budget(BUDGET);
        let graphs = parallel::map(examples, options.jobs, &progress, parser, |parser, example| {
            example.parse(parser, lexicon, wants_all)
        });
        for (example, [right, all]) in self.examples.iter_mut().zip(graphs) {
            example.right = right;
            example.all = all;
        }
    }

    /// The weights of the factors before an example's own.
    fn fixed(&self) -> Vec<f64> {
        let rules = self.frame.grammar.settings.ccg.changes.iter().map(|rule| rule.weight.value());
        [1.0].into_iter().chain(rules).collect()
    }

    /// Counts the candidates. Application is enough for those, and far quicker.
    fn induce(&mut self) {
        let mut grammar = self.frame.grammar.clone();
        grammar.settings.ccg = grammar.settings.ccg.applicative();
        self.parse_all("finding entries", &grammar, false);
        self.counts.settle(&self.lexicon, &self.examples, &self.fixed(), FIRST_ROUNDS);
        self.drop_idle_rules();
    }

    pub fn rule_uses(&self, rule: usize) -> f64 {
        self.counts.shares.iter().filter_map(|share| share.rules.get(rule)).sum()
    }

    fn drop_idle_rules(&mut self) {
        let rules = std::mem::take(&mut self.frame.grammar.settings.ccg.changes);
        let least = (RULE_SHARE * self.examples.len() as f64).clamp(0.5, 3.0);
        let kept = rules.into_iter().enumerate().filter(|(number, rule)| {
            self.rule_uses(*number) >= least
                || self.frame.given.contains(&(rule.functor, rule.meaning.clone()))
        });
        self.frame.grammar.settings.ccg.changes = kept.map(|(_, rule)| rule).collect();
        self.counts.shares.iter_mut().for_each(|share| share.rules.clear());
    }

    fn fit(&mut self) -> Model {
        self.parse_all("parsing", &self.frame.grammar.clone(), true);
        let fixed = self.fixed();
        self.counts.settle(&self.lexicon, &self.examples, &fixed, LATER_ROUNDS);
        let examples = self.examples.iter().enumerate();
        let examples: Vec<_> = examples
            .map(|(at, example)| (example, self.counts.chances_apart(&self.lexicon, at, example)))
            .collect();
        let mut model = Model::new(&self.lexicon, fixed[1..].iter().copied());
        let Options { seed, jobs, progress, .. } = *self.options;
        model.fit(&self.lexicon, &examples, seed, jobs, &|done, all| {
            progress("fitting weights", done, all)
        });
        for (at, (example, chances)) in examples.iter().enumerate() {
            self.counts.recount(
                &self.lexicon,
                at,
                example,
                &model.weights(&self.lexicon, example, chances),
            );
        }
        model
    }
}
