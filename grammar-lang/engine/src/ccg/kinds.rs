//! The binary rules as a table. What two items make depends only on their kinds, so it is worked out once.

use super::raising::RaisedSlashes;
use super::rules::{self, NormalForm, Origin};
use crate::budget::Metered;
use crate::proof::Rule;
use crate::search::Search;
use cgc_core::category::{Cat, Side};
use cgc_core::settings::Raising;
use rustc_hash::FxHashMap;

/// The degree that stands for substitution.
pub const SUBSTITUTION: u8 = u8::MAX;

/// An item apart from its span.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Kind {
    pub cat: Cat,
    pub origin: Origin,
    pub raised: RaisedSlashes,
}

impl Kind {
    pub fn plain(cat: Cat, origin: Origin) -> Kind {
        Kind { cat, origin, raised: RaisedSlashes::NONE }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Step {
    pub rule: Rule,
    pub cat: Cat,
    /// Another derivation may have the same meaning as one with this step.
    pub suspect: bool,
}

/// The numbers of a kind and of the step that makes it.
pub type Made = (u32, u32);

#[derive(Default)]
pub struct Kinds {
    pub all: Vec<Kind>,
    pub steps: Vec<Step>,
    kind_numbers: FxHashMap<Kind, u32>,
    step_numbers: FxHashMap<Step, u32>,
    combined: FxHashMap<u64, Option<Made>>,
}

impl Kinds {
    /// Whether it should be started afresh, to keep memory flat over a corpus.
    pub fn is_large(&self) -> bool {
        self.combined.len() + self.all.len() > 200_000
    }

    pub fn number(&mut self, kind: Kind) -> u32 {
        *self.kind_numbers.entry(kind).or_insert_with(|| {
            self.all.push(kind);
            self.all.len() as u32 - 1
        })
    }

    pub fn made(&mut self, kind: Kind, rule: Rule, suspect: bool) -> Made {
        let step = *self
            .step_numbers
            .entry(Step { rule, cat: kind.cat, suspect })
            .or_insert_with_key(|step| {
                self.steps.push(*step);
                self.steps.len() as u32 - 1
            });
        (self.number(kind), step)
    }

    /// Applies, composes or substitutes. `side` is where `main` looks.
    #[inline]
    pub fn combine(
        &mut self,
        search: &mut Search,
        side: Side,
        main: u32,
        other: u32,
        degree: u8,
    ) -> Metered<Option<Made>> {
        let key = u64::from(main) << 36 | u64::from(other) << 8 | u64::from(degree);
        if let Some(&known) = self.combined.get(&key) {
            return Ok(known);
        }
        let found =
            work_out(search, side, self.all[main as usize], self.all[other as usize], degree);
        found.iter().try_for_each(|(kind, ..)| search.bounded(kind.cat).map(drop))?;
        let made = found.map(|(kind, rule, suspect)| self.made(kind, rule, suspect));
        self.combined.insert(key, made);
        Ok(made)
    }
}

#[cold]
fn work_out(
    search: &mut Search,
    side: Side,
    main: Kind,
    other: Kind,
    degree: u8,
) -> Option<(Kind, Rule, bool)> {
    let (cats, rules, matching) =
        (&mut search.cats, &search.grammar.settings.ccg, search.grammar.settings.matching);
    if degree == SUBSTITUTION {
        let cat = rules::substitute(cats, matching, main.cat, other.cat)?;
        return Some((
            Kind { cat, origin: Origin::Plain, raised: main.raised.substituted() },
            Rule::Substitute(side),
            true,
        ));
    }
    let f = cats.functor(main.cat)?;
    let crossed = rules::crossing(cats, rules, f, other.cat, degree)?;
    let form = rules::normal_form(rules, main.origin, side, degree, crossed);
    if form == NormalForm::Blocked || other.raised.turned(cats, other.cat, side, degree) {
        return None;
    }
    let by_raised = main.origin == Origin::Raised;
    let secondary =
        (rules.raising == Raising::Full && (by_raised || degree > 1)).then_some(other.cat);
    let (rule, origin) = match degree {
        0 => (Rule::Apply(side), Origin::Plain),
        _ => (
            Rule::Compose { side, crossed, degree },
            Origin::Composed {
                side,
                degree,
                crossed,
                may_cross: f.mode.crosses(),
                by_raised,
                secondary,
            },
        ),
    };
    let cat = rules::compose(cats, matching, main.cat, other.cat, degree)?;
    Some((
        Kind { cat, origin, raised: main.raised.composed(other.raised, degree) },
        rule,
        form == NormalForm::Exempt,
    ))
}
