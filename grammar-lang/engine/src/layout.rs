//! From a proof to the derivation that users see.

use crate::derivation::{Derivation, Inference};
use crate::legible;
use crate::meaning::{compose, shown};
use crate::proof::Proof;
use crate::rule::{ProductId, Rule};
use crate::search::Search;
use crate::span::EdgeId;
use crate::table::{Table, ids};
use cgc_core::internal::category::{Cat, Side};
use rustc_hash::FxHashMap;

ids! {
    struct RowId;
    struct ConclusionId;
}

/// A rule with several conclusions. Each of them is a [`Proof`] of its own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Family {
    /// The members of the sequence that the coordinator on this edge joins.
    Sequence(EdgeId),
    Halves(ProductId),
}

impl Proof {
    /// The rule that several conclusions share, if this is one of them.
    fn family(&self) -> Option<Family> {
        match self.rule {
            Rule::Coordinate(edge) if !self.whole => Some(Family::Sequence(edge)),
            Rule::Half(_, number) => Some(Family::Halves(number)),
            _ => None,
        }
    }

    pub fn drawn(mut self, search: &mut Search, is_deduction: bool, meanings: bool) -> Derivation {
        if search.terms.is_for_people && !is_deduction {
            legible::choose(search, &mut self);
        }
        let mut layout = Layout {
            search,
            is_deduction,
            meanings,
            families: FxHashMap::default(),
            rows: Table::default(),
            placed: Table::default(),
        };
        self.walk(&mut |proof| {
            if let Some(family) = proof.family() {
                let members = layout.families.entry(family).or_default();
                // A product's proof is held twice, and so are the halves inside it.
                if matches!(family, Family::Sequence(_))
                    || members.iter().all(|member| member.rule != proof.rule)
                {
                    members.push(proof);
                }
            }
        });
        let top = layout.place(&self);
        let top = layout.row_of(top);
        std::mem::take(&mut layout.rows[top].derivation)
    }
}

/// A drawn step, with the conclusions that stand under it side by side.
struct Row {
    derivation: Derivation,
    conclusions: Vec<(ConclusionId, Cat)>,
    /// The row that has taken this one as a premise.
    below: Option<RowId>,
}

/// Draws a proof with its words in order, although a rule may have several conclusions.
struct Layout<'a, 'g> {
    search: &'a mut Search<'g>,
    is_deduction: bool,
    meanings: bool,
    families: FxHashMap<Family, Vec<&'a Proof>>,
    rows: Table<RowId, Row>,
    /// Each conclusion's proof, and the row that first showed it.
    placed: Table<ConclusionId, (&'a Proof, RowId)>,
}

impl<'a> Layout<'a, '_> {
    /// The lowest row so far under the one that showed `conclusion`.
    fn row_of(&self, conclusion: ConclusionId) -> RowId {
        let mut row = self.placed[conclusion].1;
        while let Some(below) = self.rows[row].below {
            row = below;
        }
        row
    }

    fn place(&mut self, proof: &'a Proof) -> ConclusionId {
        if proof.rule == Rule::Adapt {
            return self.place(&proof.children[0]);
        }
        let Some(family) = proof.family() else {
            let premises: Vec<ConclusionId> =
                proof.children.iter().map(|child| self.place(child)).collect();
            return self.conclude(&premises, &[proof]);
        };
        // The first member that is met draws the whole family; the others only look themselves up.
        if let Some(mut members) = self.families.remove(&family) {
            members.sort_by_key(|member| matches!(member.rule, Rule::Half(Side::Right, _)));
            let mut premises: Vec<&Proof> = vec![&members[0].children[0]];
            if matches!(family, Family::Sequence(_)) {
                premises.extend(members[1..].iter().map(|member| &member.children[0]));
                premises.push(&members[0].children[1]);
                premises.extend(members.iter().map(|member| &member.children[2]));
            }
            let premises: Vec<ConclusionId> =
                premises.into_iter().map(|premise| self.place(premise)).collect();
            self.conclude(&premises, &members);
        }
        let same = |placed: &Proof| {
            if matches!(family, Family::Sequence(_)) {
                std::ptr::eq(placed, proof)
            } else {
                placed.rule == proof.rule
            }
        };
        let found = self.placed.ids().rfind(|&id| same(self.placed[id].0));
        debug_assert!(found.is_some(), "a member is drawn with its family");
        found.unwrap_or(ConclusionId(0))
    }

    /// A type-logical rule is named after the sign of its connective.
    fn inference(&self, proof: &Proof) -> Inference {
        let cats = &self.search.cats;
        let about = match proof.rule {
            Rule::Apply(side) => Some(proof.operands(side).0),
            Rule::Half(..) | Rule::Mark { is_introduced: false } => proof.children.first(),
            Rule::Abstract(..) | Rule::Product | Rule::Mark { .. } => Some(proof),
            _ => None,
        };
        let sign = about.filter(|_| self.is_deduction).and_then(|about| {
            Some(cats.sign_of(about.cat)?.written(cats.functor(about.cat).map(|f| f.side)))
        });
        match (proof.postulate.as_deref(), sign) {
            (Some([name, _]), _) => Inference::Labelled(name.as_str().into()),
            (None, Some(sign)) => {
                let space = if sign.ends_with(char::is_alphanumeric) { " " } else { "" };
                Inference::Labelled(
                    format!(
                        "{sign}{space}{}",
                        proof.rule.name(true).trim_start_matches(['/', '\\', '*'])
                    )
                    .into(),
                )
            }
            (None, None) => Inference::of(proof.rule, self.is_deduction),
        }
    }

    /// Draws the rule from `premises` to `conclusions`, and gives the first conclusion's number.
    fn conclude(&mut self, premises: &[ConclusionId], conclusions: &[&'a Proof]) -> ConclusionId {
        let first = self.placed.next_id();
        let row = self.rows.next_id();
        let proof = conclusions[0];
        let mut above: Vec<RowId> = premises.iter().map(|&premise| self.row_of(premise)).collect();
        above.dedup();
        let mut standing = Vec::new();
        let mut children = Vec::new();
        for at in above {
            standing.append(&mut self.rows[at].conclusions);
            children.push(std::mem::take(&mut self.rows[at].derivation));
            self.rows[at].below = Some(row);
        }
        // The conclusions take the place of the premises. What else stood in those rows stays.
        let at =
            standing.iter().position(|(number, _)| premises.contains(number)).unwrap_or_default();
        standing.retain(|(number, _)| !premises.contains(number));
        let drawn = |&conclusion: &&'a Proof| {
            (self.placed.push((conclusion, row)), conclusion.shown.unwrap_or(conclusion.cat))
        };
        standing.splice(at..at, conclusions.iter().map(drawn));

        let mut derivation = Derivation::step(self.inference(proof), "", children);
        for (at, &(_, cat)) in standing.iter().enumerate() {
            derivation.category.extend([if at == 0 { "" } else { ", " }, self.search.shown(cat)]);
        }
        if let Some([_, structure]) = proof.postulate.as_deref() {
            derivation.category = format!("{structure} ⊢ {}", derivation.category);
        }
        if let [(_, only)] = standing[..] {
            derivation.cat = Some(only);
        }
        derivation.basis.weight = proof.weight;
        if let Rule::Word(edge) = proof.rule {
            let edge = self.search.lattice.edge(edge);
            derivation.word = Some(self.search.lattice.word(edge).into());
            derivation.basis = (&edge.entry).into();
        } else if let Rule::Change(number) = proof.rule {
            let rule = &self.search.grammar.settings.ccg.changes[number];
            derivation.basis.cat = Some(rule.functor);
            derivation.basis.term.clone_from(&rule.meaning);
        }
        if self.meanings && standing.len() == 1 {
            let term = compose(self.search, proof);
            derivation.meaning = shown(self.search, term);
        }
        self.rows.push(Row { derivation, conclusions: standing, below: None });
        first
    }
}
