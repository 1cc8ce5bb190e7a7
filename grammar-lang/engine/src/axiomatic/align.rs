//! The Coordination Rule: the states that two conjuncts can both be said to end in.
//!
//! Optional members may be dropped anywhere. Those on which the two states plainly agree stay
//! optional. Elsewhere a pair is kept only as a modifier that must come, so that dropping it early
//! and dropping it late are not two readings.

use super::axioms::{Kind, Member, scope};
use crate::budget::{Meter, Metered};
use cgc_core::internal::category::Categories;
use cgc_core::internal::unify::{Numbering, Scoped, Unifier, merge};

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
        let x = left.get(i)?;
        let y = right.get(j)?;
        let mut unifier = unifier.clone();
        let alike = x.kind == y.kind || !(x.kind.is_gap() || y.kind.is_gap());
        (alike && unifier.unify(self.cats, a.part(x.cat), b.part(y.cat))).then_some(unifier)
    }

    fn choose(&mut self, i: usize, j: usize, kind: Kind, unifier: &Unifier) -> Metered {
        self.chosen.push((i, j, kind));
        self.align(i + 1, j + 1, unifier)?;
        self.chosen.pop();
        Ok(())
    }

    /// Aligns the left state from member `i` on with the right state from `j` on.
    fn align(&mut self, i: usize, j: usize, unifier: &Unifier) -> Metered {
        self.meter.spend(4)?;
        let [(left, a), (right, b)] = self.states;
        if let Some(unifier) = self.paired(i, j, unifier).filter(|_| left[i].kind == right[j].kind)
        {
            return self.choose(i, j, left[i].kind, &unifier);
        }
        // Either side may drop any of the optional members that come next.
        let run = |members: &[Member], from: usize| {
            from + members[from..].iter().take_while(|m| m.kind == Kind::Optional).count()
        };
        let last_i = run(left, i);
        let last_j = run(right, j);
        for (i, j) in (i..=last_i).flat_map(|i| (j..=last_j).map(move |j| (i, j))) {
            if let Some(unifier) = self.paired(i, j, unifier) {
                let firm = [left[i].kind, right[j].kind]
                    .into_iter()
                    .find(|kind| *kind == Kind::Required || kind.is_gap());
                self.choose(i, j, firm.unwrap_or(Kind::Due), &unifier)?;
            }
        }
        // If only optional members are left, dropping them all ends the alignment.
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{cat, search};

    fn aligned(left: &[(&str, Kind)], right: &[(&str, Kind)]) -> Vec<Vec<((usize, usize), Kind)>> {
        let mut search = search("s");
        let [left, right] = [left, right].map(|state| {
            Vec::from_iter(
                state.iter().map(|&(text, kind)| Member { cat: cat(&mut search.cats, text), kind }),
            )
        });
        let found = alignments(&mut search.cats, &mut search.meter, &left, &right).unwrap();
        let kinds = |each: Alignment| {
            each.pairs.into_iter().zip(each.members.iter().map(|member| member.kind)).collect()
        };
        found.into_iter().map(kinds).collect()
    }

    #[test]
    fn a_modifier_stays_optional_only_where_both_states_plainly_agree() {
        let noun = (r"n\n", Kind::Optional);
        let clause = (r"s\s", Kind::Optional);
        assert_eq!(aligned(&[clause], &[clause]), [[((0, 0), Kind::Optional)]]);
        assert_eq!(aligned(&[noun, clause], &[clause]), [vec![((1, 0), Kind::Due)], vec![]]);
    }

    #[test]
    fn what_is_required_or_missing_must_be_so_in_both() {
        assert!(aligned(&[("np", Kind::Required)], &[]).is_empty());
        assert!(aligned(&[("np", Kind::Required)], &[("np", Kind::Gap)]).is_empty());
        assert_eq!(aligned(&[("np", Kind::Gap)], &[("np", Kind::Gap)]), [[((0, 0), Kind::Gap)]]);
    }
}
