//! Categories as Milward has them, a base with two lists of arguments, and terms to match.

use cgc_core::internal::category::{Cat, Categories, Functor, Node as Form, Side};
use cgc_core::internal::meaning::{Op, Term};

/// The order in which a term takes the arguments of its category.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    Written,
    /// As [`listed`] has them.
    Listed,
}

/// The factors of an argument, nearest to the functor first.
fn factors(cats: &Categories, arg: Cat, side: Side) -> Vec<Cat> {
    let Form::Product(a, b) = cats.node(arg) else { return vec![arg] };
    let halves = if side == Side::Right { [a, b] } else { [b, a] };
    halves.into_iter().flat_map(|half| factors(cats, half, side)).collect()
}

/// `cat` as a base with two lists: it takes all its right arguments first, and no product.
pub fn listed(cats: &mut Categories, cat: Cat) -> Cat {
    let flat = |f: Functor| factors(cats, f.arg, f.side).into_iter().map(move |arg| (f.side, arg));
    let mut args: Vec<(Side, Cat)> = cats.spine(cat).flat_map(flat).collect();
    args.sort_by_key(|(side, _)| *side == Side::Left);
    args.into_iter().rev().fold(cats.target(cat), |result, (side, arg)| {
        let arg = listed(cats, arg);
        cats.fun(result, side, arg)
    })
}

/// A term for `cat` that takes its arguments in the other order, made to take them in the order
/// `to`.
pub fn converted(cats: &Categories, term: Term, cat: Cat, to: Order, fresh: &mut u32) -> Term {
    let mut written = Vec::new();
    let mut flat = Vec::new();
    let spine: Vec<_> = cats.spine(cat).collect();
    let plain = |arg: Cat| cats.parts(arg).is_none();
    if spine.is_sorted_by_key(|f| f.side == Side::Left) && spine.iter().all(|f| plain(f.arg)) {
        return term;
    }
    for f in spine {
        *fresh += 1;
        let whole = *fresh;
        let mut leaves = Vec::new();
        let assembled = take_apart(cats, f.arg, Term::var(whole), to, fresh, &mut leaves);
        if f.side == Side::Left {
            leaves.reverse();
        }
        debug_assert_eq!(leaves.len(), factors(cats, f.arg, f.side).len());
        written.push((whole, assembled));
        flat.extend(leaves.into_iter().map(|leaf| (f.side, leaf)));
    }
    flat.sort_by_key(|(side, _)| *side == Side::Left);
    let flat: Vec<(u32, Term)> = flat.into_iter().map(|(_, leaf)| leaf).collect();
    let (bound, given) = if to == Order::Listed { (flat, written) } else { (written, flat) };
    let body = given.into_iter().fold(term, |function, (_, argument)| function.app(argument));
    bound.into_iter().rev().fold(body, |body, (var, _)| Term::lam(var, body))
}

/// Gives each factor of `arg` a variable and its share of `whole`, and returns `arg` built from
/// those variables.
fn take_apart(
    cats: &Categories,
    arg: Cat,
    whole: Term,
    to: Order,
    fresh: &mut u32,
    leaves: &mut Vec<(u32, Term)>,
) -> Term {
    if let Form::Product(a, b) = cats.node(arg) {
        let [a, b] = [(a, Op::First), (b, Op::Second)].map(|(half, op)| {
            take_apart(cats, half, Term::from(op).app(whole.clone()), to, fresh, leaves)
        });
        return Term::pair(a, b);
    }
    *fresh += 1;
    let var = *fresh;
    let share = whole;
    let built = Term::var(var);
    leaves.push((
        var,
        if to == Order::Listed { share } else { converted(cats, share, arg, Order::Listed, fresh) },
    ));
    if to == Order::Listed { converted(cats, built, arg, Order::Written, fresh) } else { built }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::cat;

    #[test]
    fn right_arguments_come_first_and_products_are_spread_out() {
        let cats = &mut Categories::default();
        for (written, expected) in
            [(r"s/n\np", r"s\np/n"), ("s/(np*n)", "s/n/np"), (r"s\(np*n)", r"s\np\n")]
        {
            let written = cat(cats, written);
            assert_eq!(listed(cats, written), cat(cats, expected));
        }
    }
}
