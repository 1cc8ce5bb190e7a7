//! The Coordination Rule: the states that two conjuncts can both be said to end in.
//!
//! Optional members may be dropped anywhere. Those on which the two states plainly agree stay
//! optional. Elsewhere a pair is kept only as a modifier that must come, so that dropping it early
//! and dropping it late are not two readings.

use super::axioms::{Kind, Member, scope};
use crate::budget::{Meter, Metered};
use cgc_core::category::Categories;
use cgc_core::unify::{Numbering, Scoped, Unifier, merge};

pub struct Alignment {
    pub members: Vec<Member>,
    /// For each member, its place in the left and in the right state.
    pub pairs: Vec<(usize, usize)>,
}

struct Aligner<'a> {
    cats: &'a mut Categories,
    meter: &'a mut Meter,
    states: [(&'a [Member], Scoped); 2],
    chosen: Vec<(usize, usize, Kind)>,
    found: Vec<Alignment>,
}

pub fn alignments(
    cats: &mut Categories,
    meter: &mut Meter,
    left: &[Member],
    right: &[Member],
) -> Metered<Vec<Alignment>> {
    let mut unifier = Unifier::default();
    let states = [left, right].map(|members| (members, scope(cats, &mut unifier, members)));
    let mut aligner = Aligner { cats, meter, states, chosen: Vec::new(), found: Vec::new() };
    aligner.align(0, 0, &unifier)?;
    Ok(aligner.found)
}

impl Aligner<'_> {
    fn paired(&self, i: usize, j: usize, unifier: &Unifier) -> Option<Unifier> {
        let [(left, a), (right, b)] = self.states;
        let (x, y, mut unifier) = (left.get(i)?, right.get(j)?, unifier.clone());
        let alike = x.kind == y.kind || !(x.kind.is_gap() || y.kind.is_gap());
        (alike && unifier.unify(self.cats, a.part(x.cat), b.part(y.cat))).then_some(unifier)
    }

    fn choose(&mut self, i: usize, j: usize, kind: Kind, unifier: &Unifier) -> Metered {
        self.chosen.push((i, j, kind));
        self.align(i + 1, j + 1, unifier)?;
        self.chosen.pop();
        Ok(())
    }

    fn align(&mut self, i: usize, j: usize, unifier: &Unifier) -> Metered {
        self.meter.spend(4)?;
        let [(left, a), (right, b)] = self.states;
        if let Some(unifier) = self.paired(i, j, unifier).filter(|_| left[i].kind == right[j].kind)
        {
            return self.choose(i, j, left[i].kind, &unifier);
        }
        let run = |members: &[Member], from: usize| {
            from + members[from..].iter().take_while(|m| m.kind == Kind::Optional).count()
        };
        let (last_i, last_j) = (run(left, i), run(right, j));
        for (i, j) in (i..=last_i).flat_map(|i| (j..=last_j).map(move |j| (i, j))) {
            if let Some(unifier) = self.paired(i, j, unifier) {
                let firm = [left[i].kind, right[j].kind]
                    .into_iter()
                    .find(|kind| *kind == Kind::Required || kind.is_gap());
                self.choose(i, j, firm.unwrap_or(Kind::Due), &unifier)?;
            }
        }
        if (last_i, last_j) == (left.len(), right.len()) {
            let mut numbering = Numbering::new();
            let members = self.chosen.iter().map(|&(i, j, kind)| {
                let [x, y] = [a.part(left[i].cat), b.part(right[j].cat)]
                    .map(|cat| unifier.resolve(self.cats, cat, &mut numbering));
                Member { cat: merge(self.cats, x, y), kind }
            });
            let members = members.collect();
            self.found.push(Alignment {
                members,
                pairs: self.chosen.iter().map(|&(i, j, _)| (i, j)).collect(),
            });
        }
        Ok(())
    }
}
