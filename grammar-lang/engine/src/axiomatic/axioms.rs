//! States, and the axioms that lead from one to the next.

use super::listing::listed;
use cgc_core::internal::category::{Cat, Categories, Side};
use cgc_core::internal::settings::Settings;
use cgc_core::internal::unify::{Numbering, Scoped, Unifier, canonical};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Required,
    Optional,
    /// A modifier that must come, because it was extraposed or two conjuncts agreed on it.
    Due,
    /// An extracted element. It marks the end of its clause, and an argument before it must cancel
    /// it.
    Gap,
    /// A gap that nothing may cancel yet, because its clause, the member just before it, has not
    /// begun.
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
    /// What is extracted from this argument.
    Extracted(usize),
    /// What is missing from the clause after a topic.
    Topic,
    Modifier,
    /// What is left of the expected clause.
    Clause,
}

/// An argument of a word that does not come, as it is the gap at `member` of the old state.
#[derive(Clone, Copy)]
pub struct Cancelled {
    pub argument: usize,
    pub member: usize,
}

/// One way to read a word, and the state that it leads to.
pub struct Move {
    pub axiom: Axiom,
    /// How many of its right arguments the word leaves to the state.
    pub arguments: usize,
    pub gap: Option<Cancelled>,
    pub members: Vec<Member>,
    pub sources: Vec<Source>,
}

/// Brings the members of a state into `unifier`.
pub fn scope(cats: &Categories, unifier: &mut Unifier, members: &[Member]) -> Scoped {
    let widest = members.iter().map(|member| member.cat).max_by_key(|&cat| cats.variables(cat));
    unifier.scope(cats, widest.unwrap_or(Cat::COORDINATOR))
}

/// The members of two states in a row, their variables kept apart.
pub fn joined(cats: &mut Categories, first: &[Member], second: &[Member]) -> Vec<Member> {
    let mut unifier = Unifier::default();
    let mut numbering = Numbering::new();
    let mut members = Vec::new();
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
    let clause = cats.as_atom(f.result)?;
    let missing = cats.as_atom(f.arg)?;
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
            vec![required(clause), (Member { cat, kind: Kind::Sealed }, Source::Extracted(at))]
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
        let state = scope(cats, &mut unifier, self.members);
        let word = unifier.scope(cats, word);
        let right: Vec<_> = cats.spine(word.cat).take_while(|f| f.side == Side::Right).collect();
        // What the word is once the state has taken over none of its right arguments, one, and so
        // on.
        let rests: Vec<Cat> =
            std::iter::once(word.cat).chain(right.iter().map(|f| f.result)).collect();
        let mut axioms: Vec<(Axiom, usize)> =
            (0..rests.len()).map(|taken| (Axiom::Composition, taken)).collect();
        // A word without left arguments can also begin a clause that has none.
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
        // Only the nearest gap can be cancelled.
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
            let gaps = marker.into_iter().flat_map(|marker| {
                (0..arguments).map(move |at| Some(Cancelled { argument: at, member: marker }))
            });
            for gap in std::iter::once(None).chain(gaps) {
                let mut unifier = unifier.clone();
                if gap.is_none_or(|Cancelled { argument: at, member: marker }| {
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

    /// `blank` with its new state: what the word expects, its modifier, and what is left of the old
    /// state.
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
            if blank.gap.is_none_or(|gap| gap.argument != at) {
                new.extend(expecting(cats, self.settings, f.arg, at));
            }
        }
        let base = cats.target(word);
        let clause = old[self.head].cat;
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
                (Member { cat: base, kind: Kind::Sealed }, Source::Topic),
            ]),
        }
        // An extraposed modifier is no part of the clause that it passes, so it passes that
        // clause's gap too.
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
            if blank.gap.is_none_or(|gap| gap.member != at) {
                new.push((Member { kind, ..old[at] }, Source::Kept(at)));
            }
        }
        let (members, sources): (Vec<_>, _) = new.into_iter().unzip();
        Move { members: joined(cats, &members, &[]), sources, ..blank }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{cat, search};
    use cgc_core::internal::category::Atom;

    /// Each move of `word` from the state that expects `expected`, with `?` after what is optional.
    fn moves(expected: &str, word: &str) -> Vec<(Axiom, String)> {
        let mut search = search("s");
        let mut settings = Settings::default();
        settings.axiomatic.predict.push((Atom(0), Atom(1)));
        let members = [Member { cat: cat(&mut search.cats, expected), kind: Kind::Required }];
        let word = cat(&mut search.cats, word);
        let moves = Transition { settings: &settings, members: &members, head: 0, first: true }
            .moves(&mut search.cats, word);
        let show = |member: &Member| {
            search.print(member.cat) + if member.kind == Kind::Optional { "?" } else { "" }
        };
        moves
            .iter()
            .map(|each| (each.axiom, Vec::from_iter(each.members.iter().map(show)).join(" ")))
            .collect()
    }

    #[test]
    fn a_word_leaves_its_arguments_and_a_modifier() {
        assert_eq!(moves(r"s\np", r"s\np/np"), [(Axiom::Composition, r"np s\s?".into())]);
        assert_eq!(moves("s", "np/n"), [(Axiom::Prediction, r"n np\np? s\np".into())]);
        assert_eq!(moves("s", r"s\np"), []);
    }
}
