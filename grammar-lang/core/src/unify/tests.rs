use super::*;
use crate::category::{Atom, FeatureId, Side};
use crate::conjoin::conjoin;
use crate::grammar::{Feature, Signature};
use crate::notation::{Notation, Printer};

const CASE: FeatureId = FeatureId(0);
const NUM: FeatureId = FeatureId(1);

#[derive(Default)]
struct Bench(Categories);

impl Bench {
    fn np(&mut self, features: &[(FeatureId, Value)]) -> Cat {
        self.0.atom_with(Atom(0), features.into())
    }

    fn cases(&mut self, values: &[u16]) -> Cat {
        let value = self.0.among(0, values.iter().map(|&value| ValueId(value)).collect());
        self.np(&[(CASE, value)])
    }

    fn print(&self, cat: Option<Cat>) -> String {
        let feature = |name: &str, values: &[&str]| Feature {
            name: name.into(),
            values: values.iter().map(|&value| value.into()).collect(),
        };
        let features =
            vec![feature("case", &["nom", "acc", "dat", "gen"]), feature("num", &["sg", "pl"])];
        let signature = Signature { atoms: vec!["np".into()], features };
        let printer = Printer {
            cats: &self.0,
            signature: &signature,
            notation: Notation::Steedman,
            aliases: &[],
        };
        cat.map_or("none".into(), |cat| printer.print(cat))
    }

    fn applied(&mut self, functor: Cat, argument: Cat) -> String {
        let result = apply(&mut self.0, Matching::Unification, functor, argument);
        self.print(result)
    }
}

#[test]
fn sets_intersect_and_narrow_every_occurrence() {
    let mut bench = Bench::default();
    let three = bench.cases(&[0, 1, 2]);
    let modifier = bench.0.fun(three, Side::Right, three);
    assert_eq!(bench.print(Some(modifier)), "np[case=?c:nom|acc|dat]/np[case=?c:nom|acc|dat]");
    for (given, expected) in
        [(&[1, 2, 3][..], "np[acc|dat]"), (&[2, 3], "np[dat]"), (&[0], "np[nom]"), (&[3], "none")]
    {
        let argument = bench.cases(given);
        assert_eq!(bench.applied(modifier, argument), expected);
    }
}

#[test]
fn a_plain_variable_passes_a_set_on() {
    let mut bench = Bench::default();
    let tagged = bench.np(&[(CASE, Value::Tagged(0)), (NUM, Value::Tagged(1))]);
    let (modifier, direct) = (bench.0.fun(tagged, Side::Right, tagged), bench.cases(&[0, 1]));
    assert_eq!(bench.print(Some(modifier)), "np[..?a]/np[..?a]");
    assert_eq!(bench.applied(modifier, direct), "np[nom|acc]");
}

#[test]
fn inclusion_asks_that_a_set_be_stated() {
    let mut bench = Bench::default();
    let (bare, direct, any) =
        (bench.np(&[]), bench.cases(&[0, 1]), bench.np(&[(CASE, Value::Var(0))]));
    assert!(fits(&bench.0, Matching::Unification, direct, bare));
    assert!(!fits(&bench.0, Matching::Inclusion, direct, bare));
    assert!(fits(&bench.0, Matching::Inclusion, any, bare));
}

#[test]
fn scopes_keep_variables_apart_and_no_variable_holds_itself() {
    let mut bench = Bench::default();
    let x = bench.0.intern(Node::Var(0));
    let identity = bench.0.fun(x, Side::Right, x);
    assert_eq!(bench.applied(identity, identity), "?X/?X");
    let mut unifier = Unifier::default();
    let scoped = unifier.scope(&bench.0, identity);
    assert!(!unifier.unify(&bench.0, scoped.part(x), scoped));
}

#[test]
fn a_clause_sets_its_features_and_the_others_agree() {
    let mut bench = Bench::default();
    let is = |value| Value::Is(ValueId(value));
    let (bare, plural) = (bench.np(&[]), bench.np(&[(NUM, is(1))]));
    let (she, her) =
        (bench.np(&[(CASE, is(0)), (NUM, is(0))]), bench.np(&[(CASE, is(1)), (NUM, is(0))]));
    let clause = bench.0.fun(plural, Side::Left, bare);
    let and = bench.0.coordinator(&[clause]);
    assert_eq!(bench.print(Some(and)), "coordinator(np => np[pl])");
    for (coordinator, left, right, expected) in [
        (and, she, plural, "np[nom, pl]"),
        (and, she, she, "np[nom, pl]"),
        (and, she, her, "none"),
        (and, clause, clause, "none"),
        (Cat::COORDINATOR, she, plural, "none"),
        (Cat::COORDINATOR, she, bare, "np[nom, sg]"),
    ] {
        let whole = conjoin(&mut bench.0, coordinator, left, right);
        assert_eq!(bench.print(whole), expected);
    }
}
