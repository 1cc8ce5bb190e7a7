//! The binary rules as a table. What two items make depends only on their kinds, so it is worked
//! out once.

use super::combinator::Combinator;
use super::rules::{self, NormalForm, Origin};
use super::slashes::RaisedSlashes;
use super::steps::{Action, Step};
use crate::budget::Metered;
use crate::forest::StepId;
use crate::rule::Rule;
use crate::search::Search;
use crate::table::{Table, ids};
use cgc_core::internal::category::{Cat, Side};
use cgc_core::internal::settings::Raising;
use rustc_hash::FxHashMap;

ids! { pub struct KindId; }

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

/// A kind, and the step that makes it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Made {
    pub kind: KindId,
    pub step: StepId,
}

/// Two premises and a rule, as one word to hash. The main functor and the rule imply the side.
///
/// ```text
/// | main: 28 bits | other: 28 bits | rule: 8 bits |
/// ```
#[derive(PartialEq, Eq, Hash)]
struct Meeting(u64);

impl Meeting {
    #[inline]
    fn new(main: KindId, other: KindId, combinator: Combinator) -> Meeting {
        debug_assert!(main.max(other).0 < 1 << 28);
        Meeting(u64::from(main.0) << 36 | u64::from(other.0) << 8 | u64::from(combinator.code()))
    }
}

const _: () = assert!(size_of::<Made>() == 8 && size_of::<Step>() == 32);

#[derive(Default)]
pub struct Kinds {
    pub all: Table<KindId, Kind>,
    pub steps: Table<StepId, Step>,
    kind_numbers: FxHashMap<Kind, KindId>,
    step_numbers: FxHashMap<Step, StepId>,
    combined: FxHashMap<Meeting, Option<Made>>,
}

impl Kinds {
    /// Whether it should be started afresh, to keep memory flat over a corpus.
    pub fn is_large(&self) -> bool {
        self.combined.len() + self.all.len() > 200_000
    }

    pub fn number(&mut self, kind: Kind) -> KindId {
        *self.kind_numbers.entry(kind).or_insert_with(|| self.all.push(kind))
    }

    pub fn made(&mut self, kind: Kind, action: Action, suspect: bool) -> Made {
        self.made_by(kind, Step::new(action, kind.cat, suspect))
    }

    pub fn made_by(&mut self, kind: Kind, step: Step) -> Made {
        let step = *self.step_numbers.entry(step).or_insert_with(|| self.steps.push(step));
        Made { kind: self.number(kind), step }
    }

    /// Applies, composes or substitutes. `side` is where `main` looks.
    #[inline(always)]
    pub fn combine(
        &mut self,
        search: &mut Search,
        side: Side,
        main: KindId,
        other: KindId,
        combinator: Combinator,
    ) -> Metered<Option<Made>> {
        match self.combined.get(&Meeting::new(main, other, combinator)) {
            Some(&known) => Ok(known),
            None => self.learn(search, side, main, other, combinator),
        }
    }

    #[cold]
    #[inline(never)]
    fn learn(
        &mut self,
        search: &mut Search,
        side: Side,
        main: KindId,
        other: KindId,
        combinator: Combinator,
    ) -> Metered<Option<Made>> {
        let found = work_out(search, side, self.all[main], self.all[other], combinator);
        found.iter().try_for_each(|(kind, ..)| search.bounded(kind.cat).map(drop))?;
        let made = found.map(|(kind, rule, suspect)| self.made(kind, Action::Rule(rule), suspect));
        self.combined.insert(Meeting::new(main, other, combinator), made);
        Ok(made)
    }
}

/// What two kinds make, by which rule, and whether that step is suspect.
fn work_out(
    search: &mut Search,
    side: Side,
    main: Kind,
    other: Kind,
    combinator: Combinator,
) -> Option<(Kind, Rule, bool)> {
    let cats = &mut search.cats;
    let rules = &search.grammar.settings.ccg;
    let matching = search.grammar.settings.matching;
    let degree = match combinator {
        Combinator::Apply => 0,
        Combinator::Compose(degree) => degree,
        Combinator::Substitute => {
            let cat = rules::substitute(cats, matching, main.cat, other.cat)?;
            let kind = Kind { cat, origin: Origin::Plain, raised: main.raised.substituted() };
            // The normal form says nothing of substitution, so it is always suspect.
            return Some((kind, Rule::Substitute { side, crossed: side == Side::Left }, true));
        }
    };
    let f = cats.functor(main.cat)?;
    let crossed = rules::crossing(cats, rules, f, other.cat, degree)?;
    let form = rules::normal_form(rules, main.origin, side, degree, crossed);
    if form == NormalForm::Blocked || other.raised.turned(cats, other.cat, side, degree) {
        return None;
    }
    let by_raised = main.origin == Origin::Raised;
    // It splits kinds, so it is kept only where `Raisers::rebracket` can ask for it.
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
