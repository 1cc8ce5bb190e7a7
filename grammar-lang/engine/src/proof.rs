//! One derivation as a tree of rules.

use crate::rule::Rule;
use crate::search::Search;
use crate::span::EdgeId;
use cgc_core::internal::category::{Cat, Side};
use cgc_core::internal::meaning::Term;
use cgc_core::internal::weight::Weight;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Proof {
    pub rule: Rule,
    pub cat: Cat,
    /// A [plainer](crate::legible) category to draw for people.
    pub shown: Option<Cat>,
    pub children: Vec<Proof>,
    /// False if it starts or ends between two members of a coordinated sequence.
    pub whole: bool,
    /// A closed term that takes the meaning of the premise, or the term of a type change.
    pub adapter: Option<Term>,
    /// The arguments of `cat`, if a `$` hides how many they are.
    pub arity: Option<u32>,
    /// That of its rule.
    pub weight: Weight,
    /// The name of a postulate, and the structure that it gives.
    pub postulate: Option<Arc<[String; 2]>>,
}

impl Proof {
    pub fn new(rule: Rule, cat: Cat, children: Vec<Proof>) -> Proof {
        debug_assert_eq!(children.len(), rule.premises(), "the premises of {rule:?}");
        Proof {
            rule,
            cat,
            shown: None,
            children,
            whole: true,
            adapter: None,
            arity: None,
            weight: Weight::ONE,
            postulate: None,
        }
    }

    pub fn word(search: &Search, edge: EdgeId) -> Proof {
        Proof::new(Rule::Word(edge), search.lattice.edge(edge).entry.cat, Vec::new())
    }

    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Proof)) {
        visit(self);
        self.children.iter().for_each(|child| child.walk(visit));
    }

    /// The main functor of a binary rule, and the other premise.
    pub fn operands(&self, side: Side) -> (&Proof, &Proof) {
        let left = &self.children[0];
        let right = &self.children[1];
        if side == Side::Right { (left, right) } else { (right, left) }
    }
}
