//! The steps of natural deduction, each with the category that its premises give it.

use crate::proof::Proof;
use crate::rule::{HypothesisId, ProductId, Rule};
use crate::search::Search;
use cgc_core::internal::category::{Cat, Functor, Node, Side};
use cgc_core::internal::conjoin::conjoin;
use cgc_core::internal::unify::{Matching, apart, apply, fits};

/// How many hypotheses and products a proof has so far.
#[derive(Default)]
pub struct Numbers {
    hypotheses: u32,
    products: u32,
}

fn functor(search: &Search, cat: Cat) -> Functor {
    search.cats.functor(cat).expect("the rule is about a functor")
}

/// The sign and the inside of a marked category. Any other is all inside.
fn unwrapped(search: &Search, cat: Cat) -> (impl Fn(Cat) -> Option<Node> + use<>, Cat) {
    let (sign, inner) = if let Node::Marked(sign, inner) = search.cats.node(cat) {
        (Some(sign), inner)
    } else {
        (None, cat)
    };
    (move |new| sign.map(|sign| Node::Marked(sign, new)), inner)
}

impl Numbers {
    /// A new one, for the argument of `goal`.
    pub fn hypothesis(&mut self, search: &Search, goal: Cat) -> Proof {
        self.hypotheses += 1;
        Proof::new(
            Rule::Hypothesis(HypothesisId(self.hypotheses)),
            functor(search, goal).arg,
            Vec::new(),
        )
    }

    pub fn halves(&mut self, search: &Search, product: Proof) -> [Proof; 2] {
        let (first, second) =
            search.cats.parts(unwrapped(search, product.cat).1).expect("it is a product");
        self.products += 1;
        [(Side::Left, first), (Side::Right, second)].map(|(side, cat)| {
            Proof::new(Rule::Half(side, ProductId(self.products)), cat, vec![product.clone()])
        })
    }
}

pub fn applied(search: &mut Search, mut main: Proof, argument: Proof) -> Proof {
    let f = functor(search, main.cat);
    if main.rule == Rule::Apply(Side::Right)
        && let Rule::Word(edge) = main.children[0].rule
        && search.lattice.edge(edge).is_coordinator(&search.cats)
    {
        let asked = functor(search, main.children[0].cat).arg;
        let right = main.children.swap_remove(1);
        let cat =
            conjoin(&mut search.cats, search.lattice.edge(edge).entry.cat, argument.cat, right.cat)
                .unwrap_or(asked);
        return Proof::new(
            Rule::Coordinate(edge),
            cat,
            vec![argument, Proof::word(search, edge), right],
        );
    }
    let cat =
        apply(&mut search.cats, Matching::Unification, main.cat, argument.cat).unwrap_or(f.result);
    Proof::new(
        Rule::Apply(f.side),
        cat,
        if f.side == Side::Right { vec![main, argument] } else { vec![argument, main] },
    )
}

/// The proof of `goal` from `body`, which uses `hypothesis`.
pub fn withdrawn(search: &mut Search, goal: Cat, hypothesis: &Proof, mut body: Proof) -> Proof {
    let Functor { side, arg, .. } = functor(search, goal);
    let Rule::Hypothesis(number) = hypothesis.rule else {
        unreachable!("only a hypothesis is withdrawn")
    };
    // Applying a functor to a hypothesis only to withdraw it is noise to a reader.
    if body.rule == Rule::Apply(side)
        && body.operands(side).1.rule == hypothesis.rule
        && fits(&search.cats, Matching::Unification, goal, body.operands(side).0.cat)
    {
        return body.children.swap_remove(usize::from(side == Side::Left));
    }
    let [result, arg] = apart(&mut search.cats, body.cat, arg);
    // The marks of CCG have played no part.
    let cat = if search.cats.sign_of(goal).is_some() {
        search.cats.with_parts(goal, result, arg)
    } else {
        search.cats.fun(result, side, arg)
    };
    Proof::new(Rule::Abstract(side, number), cat, vec![body])
}

pub fn paired(search: &mut Search, goal: Cat, mut left: Proof, right: Proof) -> Proof {
    // Taking a product apart only to put it together again is noise too.
    if let (Rule::Half(Side::Left, first), Rule::Half(_, second)) = (left.rule, right.rule)
        && first == second
        && search.cats.sign_of(goal) == search.cats.sign_of(left.children[0].cat)
    {
        return left.children.swap_remove(0);
    }
    let [first, second] = apart(&mut search.cats, left.cat, right.cat);
    let plain = search.cats.product(first, second);
    let cat = unwrapped(search, goal).0(plain).map_or(plain, |node| search.cats.intern(node));
    Proof::new(Rule::Product, cat, vec![left, right])
}

/// The proof of `goal` from that of what it marks.
pub fn marked(search: &mut Search, goal: Cat, mut inner: Proof) -> Proof {
    // And so is taking a mark off only to put it on again.
    if inner.rule == (Rule::Mark { is_introduced: false })
        && search.cats.sign_of(goal) == search.cats.sign_of(inner.children[0].cat)
    {
        return inner.children.swap_remove(0);
    }
    let cat = unwrapped(search, goal).0(inner.cat).map_or(goal, |node| search.cats.intern(node));
    Proof::new(Rule::Mark { is_introduced: true }, cat, vec![inner])
}

pub fn unmarked(search: &Search, proof: Proof) -> Proof {
    Proof::new(Rule::Mark { is_introduced: false }, unwrapped(search, proof.cat).1, vec![proof])
}

/// Numbers the hypotheses that are left from 1.
pub fn finished(mut proof: Proof) -> Proof {
    fn renumber(proof: &mut Proof, seen: &mut Vec<HypothesisId>) {
        proof.children.iter_mut().for_each(|child| renumber(child, seen));
        if let Rule::Hypothesis(number) | Rule::Abstract(_, number) = &mut proof.rule {
            if !seen.contains(number) {
                seen.push(*number);
            }
            *number =
                HypothesisId::new(seen.iter().take_while(|other| *other != number).count() + 1);
        }
    }
    renumber(&mut proof, &mut Vec::new());
    proof
}
