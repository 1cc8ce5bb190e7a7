//! States, and the axioms that lead from one to the next.

use cgc_core::category::{Cat, Categories, Node as Form, Side};
use cgc_core::settings::Settings;
use cgc_core::unify::{Numbering, Scoped, Unifier, canonical};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Required,
    Optional,
    /// A modifier that must come, because it was extraposed or two conjuncts agreed on it.
    Due,
    /// An extracted element. It marks the end of its clause, and an argument before it must cancel it.
    Gap,
    /// A gap that nothing may cancel yet, because its clause, the member just before it, has not begun.
    Sealed,
}

impl Kind {
    pub fn is_gap(self) -> bool {
        matches!(self, Kind::Gap | Kind::Sealed)
    }
}

/// One thing that a state expects. The members of a state share their variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Member {
    pub cat: Cat,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axiom {
    Composition,
    Prediction,
    Topicalisation,
}

/// Where a member of a new state comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Kept(usize),
    Argument(usize),
    /// What is extracted from this argument, or with `None` from the clause after a topic.
    Extracted(Option<usize>),
    Modifier,
    /// What is left of the expected clause.
    Clause,
}

pub struct Move {
    pub axiom: Axiom,
    /// How many of its right arguments the word leaves to the state.
    pub arguments: usize,
    /// An argument, and the gap in the old state that it cancels.
    pub gap: Option<(usize, usize)>,
    pub members: Vec<Member>,
    pub sources: Vec<Source>,
}

/// The factors of an argument, nearest to the functor first.
pub fn factors(cats: &Categories, arg: Cat, side: Side) -> Vec<Cat> {
    let Form::Product(a, b) = cats.node(arg) else { return vec![arg] };
    let halves = if side == Side::Right { [a, b] } else { [b, a] };
    halves.into_iter().flat_map(|half| factors(cats, half, side)).collect()
}

/// `cat` as a base with two lists: it takes all its right arguments first, and no product.
pub fn listed(cats: &mut Categories, cat: Cat) -> Cat {
    let flat = |f: cgc_core::category::Functor| {
        factors(cats, f.arg, f.side).into_iter().map(move |arg| (f.side, arg))
    };
    let mut args: Vec<(Side, Cat)> = cats.spine(cat).flat_map(flat).collect();
    args.sort_by_key(|(side, _)| *side == Side::Left);
    args.into_iter().rev().fold(cats.target(cat), |result, (side, arg)| {
        let arg = listed(cats, arg);
        cats.fun(result, side, arg)
    })
}

/// Brings the members of a state into `unifier`.
pub fn scope(cats: &Categories, unifier: &mut Unifier, members: &[Member]) -> Scoped {
    let widest = members.iter().map(|member| member.cat).max_by_key(|&cat| cats.variables(cat));
    unifier.scope(cats, widest.unwrap_or(Cat::COORDINATOR))
}

/// The members of two states in a row, their variables kept apart.
pub fn joined(cats: &mut Categories, first: &[Member], second: &[Member]) -> Vec<Member> {
    let (mut unifier, mut numbering, mut members) =
        (Unifier::default(), Numbering::new(), Vec::new());
    for list in [first, second] {
        let scoped = scope(cats, &mut unifier, list);
        members.extend(list.iter().map(|m| Member {
            cat: unifier.resolve(cats, scoped.part(m.cat), &mut numbering),
            ..*m
        }));
    }
    members
}

/// The clause and the extracted atom of an argument such as `s/np`.
fn extraction(cats: &Categories, settings: &Settings, arg: Cat) -> Option<(Cat, Cat)> {
    let f = cats.functor(arg).filter(|f| f.side == Side::Right)?;
    let (clause, missing) = (cats.as_atom(f.result)?, cats.as_atom(f.arg)?);
    let is_clause = settings.axiomatic.predict.iter().any(|(predicted, _)| *predicted == clause);
    (is_clause && settings.axiomatic.extract.contains(&missing)).then_some((f.result, f.arg))
}

/// The members that expect argument number `at`.
pub fn expecting(
    cats: &Categories,
    settings: &Settings,
    arg: Cat,
    at: usize,
) -> Vec<(Member, Source)> {
    let required = |cat| (Member { cat, kind: Kind::Required }, Source::Argument(at));
    match extraction(cats, settings, arg) {
        Some((clause, cat)) => {
            vec![
                required(clause),
                (Member { cat, kind: Kind::Sealed }, Source::Extracted(Some(at))),
            ]
        }
        None => vec![required(arg)],
    }
}

/// Whether the modifier `carried` may wait until after `next`, or with `None` after anything.
pub fn extraposes(
    cats: &Categories,
    settings: &Settings,
    carried: Member,
    next: Option<Member>,
) -> bool {
    let base = |member: Member| cats.as_atom(cats.target(member.cat));
    matches!(carried.kind, Kind::Optional | Kind::Due)
        && settings.axiomatic.extrapose.iter().any(|&(modified, clause)| {
            base(carried) == Some(modified)
                && next.is_none_or(|next| next.kind != Kind::Gap && base(next) == Some(clause))
        })
}

/// What a word can do to `members[head]`. A member before the head is a modifier being extraposed.
pub struct Transition<'a> {
    pub settings: &'a Settings,
    pub members: &'a [Member],
    pub head: usize,
    /// Whether the word opens the sentence.
    pub first: bool,
}

impl Transition<'_> {
    /// The gap whose clause the word begins.
    fn opened(&self) -> Option<usize> {
        Some(self.head + 1)
            .filter(|&at| self.members.get(at).is_some_and(|member| member.kind == Kind::Sealed))
    }

    pub fn moves(&self, cats: &mut Categories, word: Cat) -> Vec<Move> {
        let mut moves = Vec::new();
        let Some(&head) = self.members.get(self.head).filter(|head| head.kind != Kind::Gap) else {
            return moves;
        };
        let word = listed(cats, word);
        let word = canonical(cats, word);
        let mut unifier = Unifier::default();
        let (state, word) = (scope(cats, &mut unifier, self.members), unifier.scope(cats, word));
        let right: Vec<_> = cats.spine(word.cat).take_while(|f| f.side == Side::Right).collect();
        let rests: Vec<Cat> =
            std::iter::once(word.cat).chain(right.iter().map(|f| f.result)).collect();
        let mut axioms: Vec<(Axiom, usize)> =
            (0..rests.len()).map(|taken| (Axiom::Composition, taken)).collect();
        if let (Some(subject), Some(clause)) =
            (cats.as_atom(rests[right.len()]), cats.as_atom(cats.target(head.cat)))
            && cats.spine(head.cat).all(|f| f.side == Side::Right)
        {
            let rules = &self.settings.axiomatic;
            axioms.extend(
                rules
                    .predict
                    .contains(&(clause, subject))
                    .then_some((Axiom::Prediction, right.len())),
            );
            let topic = self.first
                && cats.functor(head.cat).is_none()
                && rules.topicalise.contains(&subject);
            axioms.extend(topic.then_some((Axiom::Topicalisation, right.len())));
        }
        let marker = self
            .opened()
            .or_else(|| self.members.iter().position(|member| member.kind == Kind::Gap));
        for (axiom, arguments) in axioms {
            let mut unifier = unifier.clone();
            if axiom == Axiom::Composition
                && !unifier.unify(cats, state.part(head.cat), word.part(rests[arguments]))
            {
                continue;
            }
            let gaps = marker
                .into_iter()
                .flat_map(|marker| (0..arguments).map(move |at| Some((at, marker))));
            for gap in std::iter::once(None).chain(gaps) {
                let mut unifier = unifier.clone();
                if gap.is_none_or(|(at, marker)| {
                    unifier.unify(
                        cats,
                        word.part(right[at].arg),
                        state.part(self.members[marker].cat),
                    )
                }) {
                    let blank =
                        Move { axiom, arguments, gap, members: Vec::new(), sources: Vec::new() };
                    moves.push(self.completed(cats, &unifier, state, word, blank));
                }
            }
        }
        moves
    }

    fn completed(
        &self,
        cats: &mut Categories,
        unifier: &Unifier,
        state: Scoped,
        word: Scoped,
        blank: Move,
    ) -> Move {
        let mut numbering = Numbering::new();
        let word = unifier.resolve(cats, word, &mut numbering);
        let old: Vec<Member> = self
            .members
            .iter()
            .map(|m| Member { cat: unifier.resolve(cats, state.part(m.cat), &mut numbering), ..*m })
            .collect();
        let mut new = Vec::new();
        for (at, f) in cats.spine(word).take(blank.arguments).enumerate() {
            if blank.gap.is_none_or(|(missing, _)| missing != at) {
                new.extend(expecting(cats, self.settings, f.arg, at));
            }
        }
        let (base, clause) = (cats.target(word), old[self.head].cat);
        new.push((
            Member { cat: cats.fun(base, Side::Left, base), kind: Kind::Optional },
            Source::Modifier,
        ));
        match blank.axiom {
            Axiom::Composition => {}
            Axiom::Prediction => {
                let args: Vec<Cat> = cats.spine(clause).map(|f| f.arg).collect();
                let predicate = cats.fun(cats.target(clause), Side::Left, base);
                let cat = args
                    .into_iter()
                    .rev()
                    .fold(predicate, |result, arg| cats.fun(result, Side::Right, arg));
                new.push((Member { cat, kind: Kind::Required }, Source::Clause));
            }
            Axiom::Topicalisation => new.extend([
                (Member { cat: clause, kind: Kind::Required }, Source::Clause),
                (Member { cat: base, kind: Kind::Sealed }, Source::Extracted(None)),
            ]),
        }
        // An extraposed modifier is no part of the clause that it passes, so it passes that clause's gap too.
        let opened = self.opened();
        for at in opened
            .into_iter()
            .chain((0..old.len()).filter(|&at| at != self.head && Some(at) != opened))
        {
            let kind = match old[at].kind {
                _ if at < self.head => Kind::Due,
                _ if Some(at) == opened => Kind::Gap,
                kind => kind,
            };
            if blank.gap.is_none_or(|(_, marker)| marker != at) {
                new.push((Member { kind, ..old[at] }, Source::Kept(at)));
            }
        }
        let (members, sources): (Vec<_>, _) = new.into_iter().unzip();
        Move { members: joined(cats, &members, &[]), sources, ..blank }
    }
}
