//! The categories with which the general chart asks for things and packs what it finds.

use cgc_core::internal::category::{Atom, Cat, Categories, Node as Form, has};

/// Stands in a result where the value of its variable will go. No real hole has this number.
const PLACEHOLDER: Form = Form::Hole(u32::MAX);

/// The parts of `cat` that hold variables, as one category.
pub fn tuple(cats: &mut Categories, cat: Cat) -> Cat {
    let mut leaves = Vec::new();
    cats.walk(cat, &mut |part| {
        if cats.parts(part).is_none()
            && cats.has(part, has::ANY_VARIABLE)
            && !leaves.contains(&part)
        {
            leaves.push(part);
        }
    });
    let unit = cats.atom(Atom(0));
    leaves.into_iter().fold(unit, |tuple, leaf| cats.product(tuple, leaf))
}

/// False if two categories cannot unify whatever their variables and holes are.
pub fn may_unify(cats: &Categories, a: Cat, b: Cat) -> bool {
    match (cats.node(a), cats.node(b)) {
        (Form::Var(_) | Form::Hole(_), _) | (_, Form::Var(_) | Form::Hole(_)) => true,
        _ if !cats.has(a, has::VARIABLE | has::HOLE) && !cats.has(b, has::VARIABLE | has::HOLE) => {
            cats.shape(a) == cats.shape(b)
        }
        (Form::Fun(f), Form::Fun(g)) => {
            f.side == g.side && may_unify(cats, f.arg, g.arg) && may_unify(cats, f.result, g.result)
        }
        (Form::Product(a, b), Form::Product(c, d)) => {
            may_unify(cats, b, d) && may_unify(cats, a, c)
        }
        _ => false,
    }
}

/// If `result` is more than its one category variable: the product of `result`
/// with a placeholder for it and the variable, whose instance the chart packs.
pub fn framed(cats: &mut Categories, result: Cat) -> Option<Cat> {
    if !cats.has(result, has::VARIABLE) {
        return None;
    }
    let mut found = Vec::new();
    let frame = cats.map_leaves(result, &mut |cats, leaf| match cats.node(leaf) {
        Form::Var(_) => {
            found.push(leaf);
            cats.intern(PLACEHOLDER)
        }
        _ => leaf,
    });
    (found.len() == 1 && found[0] != result).then(|| cats.product(frame, found[0]))
}

/// `frame` with `value` for its placeholder.
pub fn filled(cats: &mut Categories, frame: Cat, value: Cat) -> Cat {
    cats.map_leaves(frame, &mut |cats, leaf| {
        if cats.node(leaf) == PLACEHOLDER { value } else { leaf }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::cat;

    #[test]
    fn a_tuple_has_each_variable_once() {
        let cats = &mut Categories::default();
        let wanted = cat(cats, "X/np*(Y/X)");
        assert_eq!(tuple(cats, wanted), cat(cats, "s*X*Y"));
    }

    #[test]
    fn only_a_clash_outside_the_variables_rules_a_pair_out() {
        let cats = &mut Categories::default();
        for (a, b, expected) in [
            ("X/np", "s/np", true),
            ("X/X", "s/np", true),
            ("X/np", "s/n", false),
            ("X/np", r"s\np", false),
            ("X*n", "np", false),
        ] {
            let pair = [a, b].map(|text| cat(cats, text));
            assert_eq!(may_unify(cats, pair[0], pair[1]), expected, "{a} and {b}");
        }
    }

    #[test]
    fn a_frame_is_a_result_around_one_variable() {
        let cats = &mut Categories::default();
        let [result, variable, n] = ["s/X", "X", "n"].map(|text| cat(cats, text));
        let (frame, inside) = framed(cats, result).and_then(|both| cats.parts(both)).unwrap();
        assert_eq!(inside, variable);
        assert_eq!(filled(cats, frame, n), cat(cats, "s/n"));
        for text in ["X", "X/X", "X/Y", "s/np"] {
            let result = cat(cats, text);
            assert_eq!(framed(cats, result), None, "{text}");
        }
    }
}
