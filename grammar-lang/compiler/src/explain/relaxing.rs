//! The feature values that a sentence's words state, and parsing it with some of them struck out.

use cgc_core::internal::Grammar;
use cgc_core::internal::category::{
    Cat, Categories, FeatureId, FeatureList, Functor, Node, Value, ValueSet,
};
use cgc_core::internal::unify::{Matching, canonical};
use cgc_engine::internal::budget::{Metered, Stop};
use cgc_engine::internal::lattice::Lattice;
use cgc_engine::internal::{Cancel, Parser, Status};

/// The steps for one parse, and for all that one explanation makes.
const PARSE_BUDGET: u64 = 400_000;
const TOTAL_BUDGET: u64 = 12_000_000;

/// Whose category a value is in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    /// The pieces that a word covers.
    Word(u32, u32),
    Goal,
}

/// One value, or one variable with a set, in one category.
#[derive(Clone, PartialEq, Eq)]
pub struct Stated {
    pub owner: Owner,
    pub feature: FeatureId,
    pub values: ValueSet,
    /// Whether it first stands in something that the category takes.
    pub is_needed: bool,
    /// Tells it from the others in its category.
    number: usize,
}

/// Rebuilds a category without the values that `keeps` refuses. A variable stays, and loses its set.
struct Striker<'a> {
    cats: &'a mut Categories,
    owner: Owner,
    keeps: &'a mut dyn FnMut(&Stated) -> bool,
    count: usize,
    /// What has become of each variable with a set.
    decided: Vec<(u32, Value)>,
}

impl Striker<'_> {
    fn value(&mut self, feature: FeatureId, value: Value, is_needed: bool) -> Option<Value> {
        let Some(values) = self.cats.allowed(value) else { return Some(value) };
        if let Some(&(_, known)) =
            self.decided.iter().find(|(var, _)| Some(*var) == value.variable())
        {
            return Some(known);
        }
        self.count += 1;
        let is_kept = (self.keeps)(&Stated {
            owner: self.owner,
            feature,
            values,
            is_needed,
            number: self.count,
        });
        let new = if is_kept { Some(value) } else { value.variable().map(Value::Var) };
        self.decided.extend(value.variable().zip(new));
        new
    }

    fn strike(&mut self, cat: Cat, is_needed: bool) -> Cat {
        let node = match self.cats.node(cat) {
            Node::Atom(atom, _) => {
                let own = FeatureList::from(self.cats.features_of(cat)).into_iter();
                let left = own
                    .filter_map(|(feature, value)| {
                        Some((feature, self.value(feature, value, is_needed)?))
                    })
                    .collect();
                return self.cats.atom_with(atom, left);
            }
            Node::Fun(f) => Node::Fun(Functor {
                result: self.strike(f.result, is_needed),
                arg: self.strike(f.arg, !is_needed),
                ..f
            }),
            Node::Product(a, b) => {
                Node::Product(self.strike(a, is_needed), self.strike(b, is_needed))
            }
            Node::Marked(sign, inner) => Node::Marked(sign, self.strike(inner, is_needed)),
            Node::Coordinator(Some(_)) => {
                let mut clauses: Vec<Cat> = self.cats.clauses(cat).collect();
                for clause in &mut clauses {
                    self.decided.clear();
                    // A clause that changes nothing only asks for something.
                    let is_plain = self.cats.functor(*clause).filter(|f| f.arg == f.result);
                    *clause = match is_plain {
                        Some(f) => {
                            let arg = self.strike(f.arg, true);
                            self.cats.intern(Node::Fun(Functor { arg, result: arg, ..f }))
                        }
                        None => self.strike(*clause, false),
                    };
                }
                return self.cats.coordinator(&clauses);
            }
            Node::Coordinator(None) | Node::Var(_) | Node::Hole(_) => return cat,
        };
        self.cats.intern(node)
    }
}

/// Parses a sentence again and again, within one budget.
pub struct Relaxer<'a> {
    grammar: Grammar,
    goals: &'a [Cat],
    cancel: &'a Cancel,
    left: u64,
}

impl<'a> Relaxer<'a> {
    pub fn new(grammar: &Grammar, goals: &'a [Cat], cancel: &'a Cancel) -> Relaxer<'a> {
        let mut grammar = grammar.clone();
        // Under inclusion a word that loses a value would fit less, not more.
        grammar.settings.matching = Matching::Unification;
        Relaxer { grammar, goals, cancel, left: TOTAL_BUDGET }
    }

    fn relaxed(
        &mut self,
        lattice: &Lattice,
        keeps: &mut dyn FnMut(&Stated) -> bool,
    ) -> (Lattice, Vec<Cat>) {
        let cats = &mut self.grammar.cats;
        let mut strike = |owner, cat| {
            let left = Striker { cats, owner, keeps, count: 0, decided: Vec::new() }
                .strike(cat, owner == Owner::Goal);
            canonical(cats, left)
        };
        let mut relaxed = lattice.clone();
        for edge in &mut relaxed.edges {
            edge.entry.cat = strike(Owner::Word(edge.start, edge.end), edge.entry.cat);
        }
        (relaxed, self.goals.iter().map(|&goal| strike(Owner::Goal, goal)).collect())
    }

    /// All that the words and the goal state, from left to right.
    pub fn stated(&mut self, lattice: &Lattice) -> Vec<Stated> {
        let mut all = Vec::new();
        self.relaxed(lattice, &mut |stated| {
            all.push(stated.clone());
            true
        });
        all
    }

    /// With only the values that `keeps` picks: the edges of up to `most` derivations, each choice of edges once.
    pub fn assignments(
        &mut self,
        lattice: &Lattice,
        most: u128,
        mut keeps: impl FnMut(&Stated) -> bool,
    ) -> Metered<Vec<Vec<usize>>> {
        let (relaxed, goals) = self.relaxed(lattice, &mut keeps);
        let mut parser = Parser::new(&self.grammar)
            .with_budget(PARSE_BUDGET.min(self.left))
            .with_cancel(self.cancel);
        let parse = parser.parse_lattice(relaxed, &goals);
        let status = parse.status();
        let mut found: Vec<Vec<usize>> =
            (0..parse.derivation_count().min(most)).map(|rank| parse.edges_of(rank)).collect();
        found.sort();
        found.dedup();
        // Setting up a parse copies the table of categories, and indexes the edges.
        let setup = self.grammar.cats.count() / 4 + 20 * lattice.edges.len();
        self.left = self.left.checked_sub(parser.spent() + setup as u64).ok_or(Stop::Budget)?;
        if status == Status::GaveUp { Err(Stop::Budget) } else { Ok(found) }
    }

    pub fn parses(
        &mut self,
        lattice: &Lattice,
        keeps: impl FnMut(&Stated) -> bool,
    ) -> Metered<bool> {
        Ok(!self.assignments(lattice, 1, keeps)?.is_empty())
    }
}
