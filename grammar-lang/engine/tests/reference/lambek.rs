//! `calculus lambek` against the cut-free sequent calculus. A reading is a way of linking the atoms.

use crate::case::{Case, Rules};
use crate::category::{Tree, atom};
use crate::compare::{agrees, check_all, expected, same, seeds, shows};
use crate::grow::{self, Mix};
use crate::unify::Bindings;
use crate::written;
use cgc_core::internal::Calculus;
use cgc_core::internal::category::Side;
use cgc_core::internal::unify::Matching;
use cgc_engine::internal::{Method, Parser, Status};
use std::collections::{BTreeSet, HashMap};

/// Pairs of a wanted and a given occurrence of an atom.
type Linking = BTreeSet<(u32, u32)>;

/// In its sequents each atom is replaced by a variable that numbers the occurrence.
#[derive(Default)]
struct Prover {
    atoms: Vec<Tree>,
    proved: HashMap<(Vec<Tree>, Tree), BTreeSet<Linking>>,
}

impl Prover {
    fn numbered(&mut self, cat: &Tree) -> Tree {
        cat.rewrite(&mut |part| {
            part.atom()?;
            self.atoms.push(part.clone());
            Some(Tree::Var(self.atoms.len() as u32 - 1))
        })
    }

    fn count(&self, cat: &Tree) -> i64 {
        match cat {
            Tree::Fun(result, _, arg, _) => self.count(result) - self.count(arg),
            Tree::Product(a, b) => self.count(a) + self.count(b),
            Tree::Var(at) => 1 << (8 * self.atoms[*at as usize].atom().unwrap()),
            _ => unreachable!(),
        }
    }

    fn both(&mut self, first: (&[Tree], &Tree), second: (&[Tree], &Tree)) -> Vec<Linking> {
        let left = self.prove(first.0, first.1);
        let right = if left.is_empty() { BTreeSet::new() } else { self.prove(second.0, second.1) };
        left.iter().flat_map(|a| right.iter().map(move |b| a | b)).collect()
    }

    fn prove(&mut self, row: &[Tree], goal: &Tree) -> BTreeSet<Linking> {
        if row.is_empty() || row.iter().map(|cat| self.count(cat)).sum::<i64>() != self.count(goal)
        {
            return BTreeSet::new();
        }
        let key = (row.to_vec(), goal.clone());
        if let Some(known) = self.proved.get(&key) {
            return known.clone();
        }
        let (mut found, one) = (BTreeSet::new(), std::slice::from_ref::<Tree>);
        match (row, goal) {
            ([Tree::Var(given)], Tree::Var(wanted)) => {
                found.extend([Linking::from([(*wanted, *given)])])
            }
            (_, Tree::Fun(result, Side::Left, arg, _)) => {
                found = self.prove(&[one(arg), row].concat(), result)
            }
            (_, Tree::Fun(result, Side::Right, arg, _)) => {
                found = self.prove(&[row, one(arg)].concat(), result)
            }
            (_, Tree::Product(a, b)) => (1..row.len())
                .for_each(|at| found.extend(self.both((&row[..at], a), (&row[at..], b)))),
            _ => {}
        }
        for (at, cat) in row.iter().enumerate() {
            match cat {
                Tree::Product(a, b) => found.extend(
                    self.prove(&[&row[..at], one(a), one(b), &row[at + 1..]].concat(), goal),
                ),
                Tree::Fun(result, Side::Left, arg, _) => (0..at).for_each(|from| {
                    let rest = [&row[..from], one(result), &row[at + 1..]].concat();
                    found.extend(self.both((&row[from..at], arg), (&rest, goal)));
                }),
                Tree::Fun(result, Side::Right, arg, _) => (at + 2..=row.len()).for_each(|to| {
                    let rest = [&row[..at], one(result), &row[to..]].concat();
                    found.extend(self.both((&row[at + 1..to], arg), (&rest, goal)));
                }),
                _ => {}
            }
        }
        self.proved.insert(key, found.clone());
        found
    }
}

fn reference(case: &Case, assignment: &[usize]) -> usize {
    let mut prover = Prover::default();
    let words = case.categories(assignment).into_iter().enumerate();
    let row: Vec<Tree> = words.map(|(at, cat)| prover.numbered(&cat.apart(at))).collect();
    let goals: Vec<Tree> = case.rules.goals.iter().map(|goal| prover.numbered(goal)).collect();
    let linkings: Vec<Linking> = goals.iter().flat_map(|goal| prover.prove(&row, goal)).collect();
    let link = |bindings: Bindings, &(wanted, given): &(u32, u32)| {
        bindings.unified(&prover.atoms[wanted as usize], &prover.atoms[given as usize])
    };
    linkings
        .iter()
        .filter_map(|links| {
            links.iter().try_fold(Bindings::new(case.rules.settings.matching), link)
        })
        .count()
}

fn cases(count: u64, mix: Mix, matching: Matching) -> impl Iterator<Item = Case> {
    seeds(count).map(move |mut random| {
        let mut rules = Rules::of(Calculus::Lambek);
        rules.settings.matching = matching;
        let other = ["s/np", r"s\np/s", "s*np", r"s/(s\np)"].get(random.usize(..10));
        rules.goals.splice(..0, other.map(|goal| written::category(goal)));
        grow::case(&mut random, mix, &rules)
    })
}

#[test]
fn ambiguous_lexicons() {
    let mix = Mix { composition: true, ..Mix::up_to(5) };
    check_all(cases(700, mix, Matching::Unification), |case| agrees(case, reference));
}

#[test]
fn products() {
    let mix = Mix { composition: true, products: true, ..Mix::up_to(4) };
    check_all(cases(700, mix, Matching::Unification), |case| agrees(case, reference));
}

#[test]
fn features() {
    let mix = Mix { composition: true, products: true, features: true, ..Mix::up_to(3) };
    check_all(cases(700, Mix { feature_variables: true, ..mix }, Matching::Unification), |case| {
        agrees(case, reference)
    });
    check_all(cases(700, mix, Matching::Inclusion), |case| {
        // A hypothesis lacks the values that a word would state, so here `ab` can derive what L cannot.
        if expected(case, reference).0 > 0 || expected(case, crate::ab::reference).0 == 0 {
            return agrees(case, reference);
        }
        let grammar = case.grammar();
        let answer = Parser::new(&grammar).parse(&case.sentence()).answer();
        same("answer", (answer.status, answer.by), (Status::Accepted, Method::Ab)).map(|()| 1)
    });
}

fn any_category(random: &mut fastrand::Rng, atoms: usize) -> Tree {
    if atoms == 1 {
        return atom(u16::from(random.u32(..4) == 0));
    }
    let first = random.usize(1..atoms);
    let (a, b) = (any_category(random, first), any_category(random, atoms - first));
    [a.taking(Side::Left, &b), a.taking(Side::Right, &b), crate::category::product(&a, &b)]
        [random.usize(..3)]
    .clone()
}

/// Nothing here is grown from a proof, so it has shapes that no one thought of.
#[test]
fn arbitrary_balanced_sequents() {
    let cases = seeds(2000).map(|mut random| {
        loop {
            let sizes: Vec<usize> = (0..random.usize(2..6)).map(|_| random.usize(1..6)).collect();
            let mut row: Vec<Tree> =
                sizes.into_iter().map(|size| any_category(&mut random, size)).collect();
            let rules =
                Rules { goals: row.split_off(row.len() - 1), ..Rules::of(Calculus::Lambek) };
            let balanced = |leaf: Tree| {
                row.iter().map(|cat| cat.count(&leaf)).sum::<i32>() == rules.goals[0].count(&leaf)
            };
            if balanced(atom(0)) && balanced(atom(1)) {
                let case = Case::new(
                    &rules,
                    row.into_iter().enumerate().map(|(at, cat)| (at..at + 1, cat)),
                );
                // Sequents with several proofs are rare, so they are always kept.
                if random.u32(..[24, 4, 1][reference(&case, &case.assignments()[0]).min(2)]) == 0 {
                    return case;
                }
            }
        }
    });
    check_all(cases, |case| agrees(case, reference));
}

fn covers_ab(case: &Case) -> Result<usize, String> {
    let (grammar, sentence) = (case.grammar(), case.sentence());
    let readings = Parser::new(&grammar).with_calculus(Calculus::Ab).parse(&sentence).available();
    let mut parser = Parser::new(&grammar).with_budget(1_000_000);
    let parse = parser.parse(&sentence);
    // Past its budget L falls back on `ab`, which shows nothing about L. Such a case counts as not accepted.
    if parse.answer().stopped.is_some() {
        return Ok(0);
    }
    same("L answered by itself", parse.answer().is_complete(), true)?;
    if readings > 0 {
        same("status", parse.status(), Status::Accepted)?;
    }
    shows(parse, &sentence).map(|()| readings as usize)
}

#[test]
fn variables_and_coordinators_accept_what_ab_does() {
    let mix = Mix { products: true, features: true, feature_variables: true, ..Mix::up_to(5) };
    check_all(cases(500, Mix { coordinators: true, ..mix }, Matching::Unification), covers_ab);
    check_all(
        cases(300, Mix { variables: true, coordinators: true, ..mix }, Matching::Unification),
        covers_ab,
    );
}

#[test]
fn coordinated_products_need_only_fit_what_takes_them() {
    for (sentence, readings) in [
        ("s/(n*np) n np[sg] & n np[pl]", "1"),
        ("s/(n*np) n np[sg] & n np[sg]", "1"),
        ("s/(n*np) n*np[sg] & n np[pl]", "1"),
        ("s/(n*np[nom]) n np[sg][nom] & n np[pl]", "1"),
        ("s/(n*np[sg]) n np[sg] & n np[pl]", "0"),
        ("s/(n*np[sg?0]) n np[sg] & n np[pl]", "0"),
        ("s/(n*np[sg?0]) n np[pl] & n np[pl]", "1"),
        ("s/(n*np) n np[sg] & n np[pl] & n np[sg]", "2"),
    ] {
        let case = written::case(&Rules::of(Calculus::Lambek), sentence);
        let grammar = case.grammar();
        let mut in_l = Parser::new(&grammar);
        let mut in_l = in_l.parse(&case.sentence());
        assert_eq!(in_l.count().digits().as_deref(), Some(readings), "{sentence}");
        let mut ab = Parser::new(&grammar).with_calculus(Calculus::Ab);
        assert_eq!(
            in_l.meanings(9).len(),
            ab.parse(&case.sentence()).meanings(9).len(),
            "{sentence}"
        );
        shows(in_l, &case.sentence()).unwrap();
    }
}

#[test]
fn ab_answers_where_an_instance_asks_for_more_agreement_than_it_does() {
    for sentence in ["s/?0/?0/?0 np np[sg] np[pl]", "s/(n*np) & s/(n*np) n np[sg] & n np[pl]"] {
        let case = written::case(&Rules::of(Calculus::Lambek), sentence);
        let grammar = case.grammar();
        let mut parser = Parser::new(&grammar);
        let mut parse = parser.parse(&case.sentence());
        assert_eq!(
            (parse.status(), parse.count().digits(), parse.answer().stopped.is_some()),
            (Status::Accepted, None, false),
            "{sentence}"
        );
    }
}

#[test]
fn scope_and_coordination_in_english() {
    let lexicon = r"John, Mary : np
                    sleeps : s\np
                    likes, admires : s\np/np
                    gave : s\np/np/np
                    everyone : s/(s\np)
                    someone : s\(s/np)
                    and : &";
    let grammar = written::grammar(&Rules::of(Calculus::Lambek), lexicon);
    let mut parser = Parser::new(&grammar);
    assert_eq!(parser.parse("everyone likes someone").meanings(9).len(), 2);
    for sentence in [
        "John likes and Mary admires John",
        "John gave Mary John and John Mary",
        "John and everyone sleeps",
    ] {
        assert_eq!(parser.parse(sentence).status(), Status::Accepted, "{sentence}");
    }
    assert_eq!(parser.parse("John likes and Mary sleeps Mary").status(), Status::Rejected);
}

#[test]
fn variables_get_the_shapes_that_the_whole_ab_derivation_gives_them() {
    let case = written::case(&Rules::of(Calculus::Lambek), r"?0/?0 & ?0/?0 np s\np");
    let grammar = case.grammar();
    let mut parser = Parser::new(&grammar);
    let parse = parser.parse(&case.sentence());
    assert_eq!((parse.status(), parse.answer().is_complete()), (Status::Accepted, true));
}
