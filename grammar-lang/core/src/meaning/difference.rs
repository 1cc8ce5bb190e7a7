//! Where two meanings differ.
//!
//! The two are walked together as far as they have the same head. Under `equivalence logical`,
//! conjuncts are paired up first, each with the one that is most like it.

use super::{Equivalence, Form, Term};

/// The parts of one meaning that stand where another has other parts.
#[derive(Clone, Default)]
pub struct Difference<'a> {
    /// By meaning.
    pub parts: [Vec<&'a Term>; 2],
    /// The constants and variables that are not matched.
    pub distance: usize,
}

/// The variables that have been paired, and those of an `exists` that may still be.
#[derive(Clone, Default)]
struct Pairing {
    paired: Vec<[u32; 2]>,
    open: [Vec<u32>; 2],
}

/// Blocks with more conjuncts, and conjuncts that lie deeper in others, are compared in their order.
const CONJUNCTS: usize = 100;
const DEPTH: usize = 3;

fn leaves(term: &Term) -> usize {
    match term.form() {
        Form::Lam(_, body) => leaves(body),
        Form::App(function, argument) => leaves(function) + leaves(argument),
        _ => 1,
    }
}

impl<'a> Difference<'a> {
    /// Both are normal forms.
    pub fn between(terms: [&'a Term; 2], equivalence: Equivalence) -> Difference<'a> {
        let depth = if equivalence == Equivalence::Logical { DEPTH } else { 0 };
        Pairing::default().compare(terms, depth)
    }

    fn of(terms: [&'a Term; 2], distance: usize) -> Difference<'a> {
        Difference { parts: terms.map(|term| vec![term]), distance }
    }

    fn add(&mut self, other: Difference<'a>) {
        self.distance += other.distance;
        for (own, more) in self.parts.iter_mut().zip(other.parts) {
            own.extend(more);
        }
    }
}

impl Pairing {
    fn matches(&mut self, first: &Term, second: &Term) -> bool {
        let (&Form::Var(a), &Form::Var(b)) = (first.form(), second.form()) else {
            return !matches!(first.form(), Form::Var(_)) && first.key() == second.key();
        };
        if self.open[0].contains(&a) && self.open[1].contains(&b) {
            self.open[0].retain(|&own| own != a);
            self.open[1].retain(|&own| own != b);
            self.paired.push([a, b]);
        }
        self.paired.contains(&[a, b])
    }

    fn compare<'a>(&mut self, terms: [&'a Term; 2], depth: usize) -> Difference<'a> {
        if depth > 0 {
            let mut conjuncts = [Vec::new(), Vec::new()];
            let mut variables = [Vec::new(), Vec::new()];
            for at in [0, 1] {
                terms[at].gather_conjuncts(&mut variables[at], &mut conjuncts[at]);
            }
            if (2..=CONJUNCTS).contains(&conjuncts[0].len().max(conjuncts[1].len())) {
                self.open.iter_mut().zip(variables).for_each(|(open, more)| open.extend(more));
                return self.compare_sets(conjuncts, depth - 1);
            }
        }
        if let (Form::Lam(a, first), Form::Lam(b, second)) = (terms[0].form(), terms[1].form()) {
            self.paired.push([*a, *b]);
            return self.compare([first, second], depth);
        }
        let [(first, ours), (second, theirs)] = terms.map(Term::unapplied);
        if ours.len() != theirs.len() || [first, second].iter().any(|head| head.lambdas() > 0) {
            return Difference::of(terms, leaves(terms[0]).max(leaves(terms[1])));
        }
        let is_same_head = self.matches(first, second);
        let mut inside = Difference::default();
        for (ours, theirs) in ours.into_iter().zip(theirs) {
            inside.add(self.compare([ours, theirs], depth));
        }
        // A lone variable says little, so the predication round it is shown.
        let is_bare = inside.parts.iter().flatten().any(|part| matches!(part.form(), Form::Var(_)));
        if is_same_head && !is_bare {
            return inside;
        }
        Difference::of(terms, inside.distance + usize::from(!is_same_head))
    }

    fn compare_sets<'a>(&mut self, sets: [Vec<&'a Term>; 2], depth: usize) -> Difference<'a> {
        let [mut ours, mut theirs] = sets;
        // Short conjuncts come first, as they say best which variable is which.
        ours.sort_by_key(|conjunct| leaves(conjunct));
        let mut all = Difference::default();
        for is_exact in [true, false] {
            ours.retain(|&conjunct| {
                let tries = theirs.iter().enumerate().map(|(at, &other)| {
                    let mut pairing = self.clone();
                    (pairing.compare([conjunct, other], depth), pairing, at)
                });
                let limit = if is_exact { 1 } else { leaves(conjunct) };
                let Some((difference, pairing, at)) = tries
                    .min_by_key(|(found, ..)| found.distance)
                    .filter(|(found, ..)| found.distance < limit)
                else {
                    return true;
                };
                *self = pairing;
                theirs.remove(at);
                all.add(difference);
                false
            });
        }
        let distance = ours.iter().chain(&theirs).map(|conjunct| leaves(conjunct)).sum();
        all.add(Difference { parts: [ours, theirs], distance });
        all
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Dialect, normalise, parse};
    use super::*;

    fn differing(texts: [&str; 2], equivalence: Equivalence) -> [String; 2] {
        let terms = texts.map(|text| normalise(&parse(text, Dialect::Cgc).unwrap().term).unwrap());
        let difference = Difference::between(terms.each_ref(), equivalence);
        [0, 1].map(|at| terms[at].excerpts(&difference.parts[at]).join("; "))
    }

    #[test]
    fn only_the_parts_that_differ_are_shown() {
        let written = |texts| differing(texts, Equivalence::Written);
        assert_eq!(written(["see(ann, the(dog))", "see(ann, the(cat))"]), ["dog", "cat"]);
        assert_eq!(
            written([r"\x y. a(x) & r(x, y)", r"\x y. a(x) & r(y, x)"]),
            ["r(x, y)", "r(y, x)"]
        );
        let texts =
            ["exists x y. a(x) & r(x, y) & b(y) & c(y)", "exists x y. b(y) & a(x) & r(y, x)"];
        assert_eq!(differing(texts, Equivalence::Logical), ["r(x, y); c(y)", "r(y, x)"]);
    }
}
