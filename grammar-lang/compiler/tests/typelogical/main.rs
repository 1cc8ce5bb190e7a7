//! `calculus typelogical` against a plain sequent prover, on seeded random grammars and postulates.
//! `CGC_SEEDS` multiplies the cases.

mod reference;

use cgc_compiler::internal::{Code, Files, compile};
use cgc_core::internal::{Grammar, binary};
use cgc_engine::internal::budget::{DEFAULT_BUDGET, Meter};
use cgc_engine::internal::filters::Filters;
use cgc_engine::internal::{Cancel, Parser};
use fastrand::Rng;
use reference::Tree::{self, *};
use reference::{Mode, Prover, bracket, pair};
use std::collections::BTreeSet;

const PLAIN: Mode = "";
const GAP: Mode = "@gap";
const INFIX: Mode = "@infix";

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// The ready-made forms alone.
    Ready,
    Postulates,
    /// Associative, with a scope that is written with `↑` and `↓`, or with `↾`.
    Strings,
}

struct Grower {
    random: Rng,
    kind: Kind,
    /// Those of its slashes, with the commonest more than once.
    modes: Vec<Mode>,
    atoms: u32,
}

impl Grower {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn mode(&mut self) -> Mode {
        self.modes[self.random.usize(..self.modes.len())]
    }

    fn atom(&mut self, name: &'static str) -> Tree {
        self.atoms += 1;
        Atom(name, self.atoms)
    }

    fn functor(&mut self, result: Tree, mut arg: Tree) -> Tree {
        if self.kind == Kind::Ready && self.random.u32(..16) == 0 {
            let mode = self.pick(&[GAP, PLAIN]);
            arg = Box(mode, Diamond(mode, arg.into()).into());
        }
        match self.mode() {
            mode if mode == INFIX || self.random.bool() => Under(mode, result.into(), arg.into()),
            mode => Over(mode, result.into(), arg.into()),
        }
    }

    fn marked(&mut self, name: &'static str) -> Tree {
        let atom = self.atom(name);
        let mode = self.pick(&[GAP, GAP, PLAIN]);
        match self.random.u32(..if self.kind == Kind::Postulates { 8 } else { 30 }) {
            0 if self.kind != Kind::Strings => Diamond(mode, atom.into()),
            1 if self.kind != Kind::Strings => Box(mode, atom.into()),
            _ => atom,
        }
    }

    fn simple(&mut self, result: &'static str, arg: &'static str) -> Tree {
        let [result, arg] = [result, arg].map(|name| self.marked(name));
        self.functor(result, arg)
    }

    fn formula(&mut self) -> Tree {
        let (result, arg) = match self.random.u32(..16) {
            0..3 => return self.marked("np"),
            3..5 => return self.simple("s", "np"),
            5..7 => return self.simple("s", "s"),
            7 => return Scope(["np", "s", "s"].map(|name| self.atom(name)).into()),
            8 => {
                let halves = (
                    self.atom("np"),
                    if self.random.bool() { self.simple("s", "s") } else { self.atom("np") },
                );
                let product = Product(self.mode(), halves.0.into(), halves.1.into());
                if self.random.bool() {
                    return product;
                }
                (self.atom("s"), product)
            }
            9..11 => (self.simple("s", "np"), self.marked("np")),
            11 => (self.atom("s"), self.simple("s", "np")),
            12 => {
                let taken = self.pick(&["s", "np"]);
                (self.simple("s", taken), self.simple("s", taken))
            }
            _ => {
                let mut gap =
                    if self.random.u32(..5) == 0 { self.simple("s", "s") } else { self.atom("np") };
                if self.kind != Kind::Strings {
                    let mode = self.pick(&[GAP, GAP, GAP, PLAIN]);
                    gap = Diamond(mode, Box(mode, gap.into()).into());
                }
                let clause = self.atom("s");
                (self.atom("s"), self.functor(clause, gap))
            }
        };
        self.functor(result, arg)
    }

    /// A side of a postulate with these variables, of which `marked` is in a bracket.
    fn side(&mut self, variables: &[usize], marked: usize) -> Tree {
        match *variables {
            [only] if only == marked => bracket(GAP, &Variable(only)),
            [only] => Variable(only),
            _ => {
                let (left, right) = variables.split_at(self.random.usize(1..variables.len()));
                pair(self.mode(), &self.side(left, marked), &self.side(right, marked))
            }
        }
    }

    fn postulate(&mut self) -> [Tree; 2] {
        if self.random.u32(..6) == 0 {
            let [a, b] = [0, 1].map(Variable);
            return [pair(PLAIN, &bracket(GAP, &a), &b), bracket(GAP, &pair(PLAIN, &a, &b))];
        }
        let mut variables = Vec::from_iter(0..self.random.usize(2..4));
        let marked = self.random.usize(..5);
        let from = self.side(&variables, marked);
        if self.random.bool() {
            self.random.shuffle(&mut variables);
        }
        [from, self.side(&variables, marked)]
    }

    fn written(&mut self, tree: &Tree) -> String {
        let mut both = |first: &Tree, sign: &str, mode: &str, second: &Tree| {
            format!("({}{sign}{mode} {})", self.written(first), self.written(second))
        };
        match tree {
            Atom(name, _) => name.to_string(),
            Variable(var) => format!("?V{var}"),
            Over(mode, result, arg) => both(result, "/", mode, arg),
            Under(mode, result, arg) => both(arg, "\\", mode, result),
            Product(mode, first, second) | Pair(mode, first, second) => {
                both(first, "*", mode, second)
            }
            Diamond(mode, inner) | Bracket(mode, inner) => {
                format!("{}{mode} {}", self.pick(&["<>", "◇"]), self.written(inner))
            }
            Box(mode, inner) => {
                format!("{}{mode} {}", self.pick(&["[]", "□"]), self.written(inner))
            }
            Scope(_) if self.kind == Kind::Strings => {
                self.pick(&["(s↑np)↓s", r"(s/<np)\<s", r#"s/|(s↾np) "\P. P(~)""#]).into()
            }
            Scope(_) => "q(np, s, s)".into(),
        }
    }
}

/// What the ready-made form of this name says.
fn spelled_out(form: &str) -> Vec<[Tree; 2]> {
    let [a, b, c] = &[0, 1, 2].map(Variable);
    let plain = |left: &Tree, right: &Tree| pair(PLAIN, left, right);
    let gap = &bracket(GAP, c);
    let [left, right] = [plain(&plain(a, b), c), plain(a, &plain(b, c))];
    let outside = pair(INFIX, &plain(a, b), c);
    match form {
        "associative" => vec![[left.clone(), right.clone()], [right, left]],
        "infixes" => vec![
            [outside.clone(), plain(&pair(INFIX, a, c), b)],
            [outside, plain(a, &pair(INFIX, b, c))],
        ],
        _ => vec![
            [plain(a, gap), plain(gap, a)],
            [plain(gap, a), plain(a, gap)],
            [plain(&plain(a, gap), b), plain(&plain(a, b), gap)],
            [plain(a, &plain(b, gap)), plain(&plain(a, b), gap)],
        ],
    }
}

fn bracketings(words: &[Tree], modes: &BTreeSet<Mode>) -> Vec<Tree> {
    let mut all = Vec::from_iter(words.first().filter(|_| words.len() == 1).cloned());
    for (left, right) in (1..words.len()).map(|at| words.split_at(at)) {
        for first in bracketings(left, modes) {
            for second in bracketings(right, modes) {
                all.extend(modes.iter().map(|mode| pair(mode, &first, &second)));
            }
        }
    }
    all
}

/// How many of the sentences of this case have a reading.
fn check(seed: u64, kind: Kind) -> Result<usize, String> {
    let mut grower = Grower { random: Rng::with_seed(seed), kind, modes: vec![PLAIN; 3], atoms: 0 };
    let mut forms = Vec::from_iter(
        (kind == Kind::Strings || grower.random.u32(..4) > u32::from(kind == Kind::Postulates))
            .then_some("associative"),
    );
    if kind != Kind::Strings {
        forms.extend(
            ["gaps", "infixes"]
                .into_iter()
                .filter(|_| grower.random.u32(..4) > u32::from(kind == Kind::Postulates)),
        );
        let others: &[Mode] = grower.pick(&[&[][..], &[INFIX], &[INFIX], &["@a"]]);
        grower.modes.extend(others);
    }
    let goal = grower.atom("s");
    let length = grower.random.usize(2..5);
    let lexicons = std::iter::repeat_with(|| Vec::from_iter((0..length).map(|_| grower.formula())));
    let Some(words) =
        lexicons.take(200).find(|words| words.iter().map(Tree::count).sum::<i64>() == goal.count())
    else {
        return Ok(0);
    };
    let modes = BTreeSet::from_iter(grower.modes.clone());
    let external = Vec::from_iter(modes.iter().map(|mode| format!("*{mode}"))).join(", ");
    let mut source =
        format!("notation lambek\ncalculus typelogical\natoms s, np\nexternal {external}\n");
    source.extend(forms.iter().map(|form| format!("structure {form}\n")));
    let mut prover = Prover {
        postulates: forms.iter().flat_map(|form| spelled_out(form)).collect(),
        proved: Default::default(),
    };
    for _ in 0..if kind == Kind::Postulates { grower.random.usize(1..4) } else { 0 } {
        let [from, to] = grower.postulate();
        source += &format!("postulate p = {} => {}\n", grower.written(&from), grower.written(&to));
        prover.postulates.push([from, to]);
    }
    source.extend(
        words.iter().enumerate().map(|(at, word)| format!("w{at} : {}\n", grower.written(word))),
    );
    let compilation = compile("case.cg", &mut Files::in_memory().with("case.cg", &source)).unwrap();
    let compiled = compilation.grammar().ok_or(format!("it does not compile:\n{source}"))?;
    let grammar = &Grammar::from_bytes(binary::write(compiled)).unwrap();
    let is_warned = compilation
        .analysis()
        .diagnostics
        .iter()
        .any(|found| [Code::UnusableEntry, Code::UnbalancedEntry].contains(&found.code));
    let mut parser = Parser::new(grammar);
    let mut order = Vec::from_iter(0..length);
    let mut accepted = 0;
    let mut tried = BTreeSet::new();
    for _ in 0..10 {
        grower.random.shuffle(&mut order);
        if !tried.insert(order.clone()) {
            continue;
        }
        let sentence = Vec::from_iter(order.iter().map(|at| format!("w{at}"))).join(" ");
        let expected = prover
            .any_of(
                bracketings(&Vec::from_iter(order.iter().map(|&at| words[at].clone())), &modes),
                &goal,
            )
            .len();
        let mut parse = parser.parse(&sentence);
        let found = parse.count().exact().map(ToString::to_string);
        let meanings = parse.distinct_meanings(1000).len();
        let filters =
            Filters { grammar, lattice: parse.lattice(), goals: &grammar.settings.starts };
        let is_filtered =
            filters.prune(&mut Meter::new(DEFAULT_BUDGET, &Cancel::default())).fault.is_some();
        if found != Some(expected.to_string())
            || meanings != expected
            || (expected > 0 && (is_warned || is_filtered))
        {
            return Err(format!(
                "seed {seed}: \"{sentence}\" has {expected} readings, not {found:?} with {meanings} meanings; warned {is_warned}, filtered {is_filtered}\n{source}"
            ));
        }
        for derivation in parse.derivations(3, true) {
            let text = cgc_render::text(&cgc_render::Picture {
                calculus: grammar.calculus(),
                pieces: &[derivation],
            });
            assert!(sentence.split(' ').all(|word| text.contains(word)), "{text}");
        }
        accepted += usize::from(expected > 0);
    }
    Ok(accepted)
}

fn check_all(kind: Kind, cases: u64) {
    let cases = cases * std::env::var("CGC_SEEDS").map_or(1, |times| times.parse().unwrap());
    let (accepted, failed): (Vec<_>, Vec<_>) =
        (0..cases).map(|seed| check(seed, kind)).partition(Result::is_ok);
    let mut failures = Vec::from_iter(failed.into_iter().filter_map(Result::err));
    failures.sort_by_key(String::len);
    assert!(
        failures.is_empty(),
        "{} cases fail; the shortest:\n{}",
        failures.len(),
        failures[..failures.len().min(4)].join("\n")
    );
    let accepted: usize = accepted.into_iter().flatten().sum();
    assert!(accepted as u64 > cases / 5, "only {accepted} sentences have a reading");
}

#[test]
fn the_ready_made_forms_are_their_postulates() {
    check_all(Kind::Ready, 400);
}

#[test]
fn random_postulates_give_the_readings_of_the_sequent_calculus() {
    check_all(Kind::Postulates, 300);
}

#[test]
fn wrapping_and_the_vertical_slash_give_the_readings_of_scope() {
    check_all(Kind::Strings, 200);
}
