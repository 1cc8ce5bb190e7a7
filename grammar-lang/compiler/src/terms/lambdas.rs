//! Rewriting a term's lambdas, so that its meaning follows a change to its category.

use cgc_core::internal::meaning::{Dialect, Parsed, Term, normalise, parse};
use std::ops::Range;

/// The variables of the lambdas that `text` starts with, as far as they are plain names.
pub fn leading(text: &str, parsed: &Parsed) -> Vec<Range<usize>> {
    let mut end = 0;
    let follows_directly = |binder: &&Range<usize>| {
        let gap = &text[std::mem::replace(&mut end, binder.end)..binder.start];
        gap.chars().all(|c| c.is_whitespace() || matches!(c, '\\' | 'λ' | '.'))
    };
    parsed
        .binders
        .iter()
        .take(parsed.term.lambdas())
        .take_while(follows_directly)
        .cloned()
        .collect()
}

/// The term `text`, taking as its argument number `i` what it took as number `order[i]`.
///
/// `\y x. like(x, y)` with the order `[1, 0]` is `\x y. like(x, y)`. A term without enough lambdas
/// gains them: `like` becomes `\x y. like(y, x)`.
pub fn reordered(text: &str, order: &[usize]) -> Option<String> {
    let parsed = parse(text, Dialect::Cgc).ok()?;
    let binders = leading(text, &parsed);
    let name = |at: usize| &text[binders[at].clone()];
    let are_distinct = (0..binders.len()).all(|a| (0..a).all(|b| name(a) != name(b)));
    if binders.len() >= order.len() && are_distinct {
        let mut new = text.to_string();
        for (at, &from) in order.iter().enumerate().rev() {
            new.replace_range(binders[at].clone(), name(from));
        }
        return Some(new);
    }
    // Reducing would erase a binder that is a slip, as in `λqλp.`, and with it the way to mend that.
    let may_be_several = |name: &str| name.chars().count() > 1 && !name.starts_with('_');
    if parsed.unused.iter().any(|binder| may_be_several(&text[binder.clone()])) {
        return None;
    }
    let body = (0..order.len() as u32).map(Term::var).fold(parsed.term, Term::app);
    let term = order.iter().rev().fold(body, |body, &var| Term::lam(var as u32, body));
    let printed = normalise(&term).ok()?.to_string();
    Some(super::with_placeholders(&printed, text))
}

/// The order that swaps argument `first` and the next.
pub fn swapping(first: usize) -> Vec<usize> {
    (0..first).chain([first + 1, first]).collect()
}

/// Every order of `count` arguments but the given one, those that move fewest first.
pub fn other_orders(count: usize) -> Vec<Vec<usize>> {
    let mut orders = vec![Vec::new()];
    for next in 0..count {
        let inserted = |order: Vec<usize>| {
            (0..=order.len()).map(move |at| [&order[..at], &[next], &order[at..]].concat())
        };
        orders = orders.into_iter().flat_map(inserted).collect();
    }
    let moved =
        |order: &Vec<usize>| order.iter().enumerate().filter(|(at, from)| at != *from).count();
    orders.retain(|order| moved(order) > 0);
    orders.sort_by_key(moved);
    orders
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reordering_keeps_the_authors_names_where_it_can() {
        for (text, order, expected) in [
            (r"\y z x. give(x, y, z)", vec![1, 0], r"\z y x. give(x, y, z)"),
            ("λa. λb. λc. f(a, b, c)", vec![2, 0, 1], "λc. λa. λb. f(a, b, c)"),
            ("like", vec![1, 0], r"\x y. like(y, x)"),
            (r"\<a, b> c. f(a, c)", vec![1, 0], r"\x y. f(fst(y), x)"),
        ] {
            assert_eq!(reordered(text, &order).unwrap(), expected);
        }
    }

    #[test]
    fn a_binder_that_is_a_slip_is_not_reduced_away() {
        for text in ["λqλp.both(p, q)", "λqp.both(p, q)"] {
            assert_eq!(reordered(text, &[1, 0]), None);
        }
    }

    #[test]
    fn three_arguments_have_five_other_orders() {
        let orders = other_orders(3);
        assert_eq!(orders.len(), 5);
        assert!(orders[..3].contains(&swapping(1)));
    }
}
