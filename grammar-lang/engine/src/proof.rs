//! One derivation as a tree of rules, and how it is shown.

use crate::Derivation;
use crate::calculus::traits;
use crate::meaning::{compose, shown};
use crate::search::Search;
use crate::span::EdgeId;
use crate::table::{Table, ids};
use cgc_core::Calculus;
use cgc_core::category::{Cat, Side};
use cgc_core::meaning::Term;
use rustc_hash::FxHashMap;

ids! {
    /// A hypothesis of a proof in L. A finished proof numbers them from 1.
    pub struct HypothesisId;
    /// One taking apart of a product.
    pub struct ProductId;
    struct RowId;
    struct ConclusionId;
}

/// The side in a rule is where its main functor finds its argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    Word(EdgeId),
    Apply(Side),
    Product,
    /// One member of a sequence, from a conjunct, the coordinator on this edge, and a conjunct.
    Coordinate(EdgeId),
    Compose {
        side: Side,
        crossed: bool,
        degree: u8,
    },
    Substitute {
        side: Side,
        crossed: bool,
    },
    Raise(Side),
    /// An index into the grammar's type-changing rules.
    Change(usize),
    /// The side is the punctuation's.
    Absorb(Side),
    /// It only fits the meaning of its premise to its use, by the proof's `adapter`, and is not shown.
    Adapt,
    Hypothesis(HypothesisId),
    Abstract(Side, HypothesisId),
    /// A half of a product. The two halves share the number, and each holds the product's proof.
    Half(Side, ProductId),
}

#[derive(Clone, Debug)]
pub struct Proof {
    pub rule: Rule,
    pub cat: Cat,
    pub children: Vec<Proof>,
    /// False if it starts or ends between two members of a coordinated sequence.
    pub whole: bool,
    /// A closed term that takes the meaning of the premise, or the term of a type change.
    pub adapter: Option<Term>,
    /// The arguments of `cat`, if a `$` hides how many they are.
    pub arity: Option<u32>,
}

/// A rule with several conclusions. Each of them is a [`Proof`] of its own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Family {
    /// The members of the sequence that the coordinator on this edge joins.
    Sequence(EdgeId),
    Halves(ProductId),
}

impl Rule {
    fn premises(self) -> usize {
        match self {
            Rule::Word(_) | Rule::Hypothesis(_) => 0,
            Rule::Raise(_)
            | Rule::Change(_)
            | Rule::Adapt
            | Rule::Abstract(..)
            | Rule::Half(..) => 1,
            Rule::Apply(_)
            | Rule::Product
            | Rule::Compose { .. }
            | Rule::Substitute { .. }
            | Rule::Absorb(_) => 2,
            Rule::Coordinate(_) => 3,
        }
    }

    fn name(self, calculus: Calculus) -> String {
        let arrow = |side| if side == Side::Right { '>' } else { '<' };
        let slash = Side::slash;
        let deduction = traits(calculus).natural_deduction;
        match self {
            Rule::Word(_) => "lex".into(),
            Rule::Apply(side) if deduction => format!("{}E", slash(side)),
            Rule::Apply(side) => arrow(side).into(),
            Rule::Product => if deduction { "*I" } else { "*" }.into(),
            Rule::Coordinate(_) => "&".into(),
            Rule::Compose { side, crossed, degree } => {
                let degree = if degree > 1 { degree.to_string() } else { String::new() };
                format!("{}B{}{degree}", arrow(side), if crossed { "x" } else { "" })
            }
            Rule::Substitute { side, crossed } => {
                format!("{}S{}", arrow(side), if crossed { "x" } else { "" })
            }
            Rule::Raise(side) => format!("{}T", arrow(side)),
            Rule::Change(_) | Rule::Adapt => "tc".into(),
            Rule::Absorb(side) => if side == Side::Right { "rp" } else { "lp" }.into(),
            Rule::Hypothesis(number) => format!("hyp{}", number.0),
            Rule::Abstract(side, number) => format!("{}I{}", slash(side), number.0),
            Rule::Half(..) => "*E".into(),
        }
    }
}

impl Proof {
    pub fn new(rule: Rule, cat: Cat, children: Vec<Proof>) -> Proof {
        debug_assert_eq!(children.len(), rule.premises(), "the premises of {rule:?}");
        Proof { rule, cat, children, whole: true, adapter: None, arity: None }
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

    /// The rule that several conclusions share, if this is one of them.
    fn family(&self) -> Option<Family> {
        match self.rule {
            Rule::Coordinate(edge) if !self.whole => Some(Family::Sequence(edge)),
            Rule::Half(_, number) => Some(Family::Halves(number)),
            _ => None,
        }
    }

    pub fn shown(&self, search: &mut Search, calculus: Calculus, meanings: bool) -> Derivation {
        let mut layout = Layout {
            search,
            calculus,
            meanings,
            families: FxHashMap::default(),
            rows: Table::default(),
            placed: Table::default(),
        };
        self.walk(&mut |proof| {
            if let Some(family) = proof.family() {
                let members = layout.families.entry(family).or_default();
                // A product's proof is held twice, and so are the halves inside it.
                if matches!(family, Family::Sequence(_))
                    || members.iter().all(|member| member.rule != proof.rule)
                {
                    members.push(proof);
                }
            }
        });
        let top = layout.place(self);
        let top = layout.row_of(top);
        std::mem::take(&mut layout.rows[top].derivation)
    }
}

/// A drawn step, with the conclusions that stand under it side by side.
struct Row {
    derivation: Derivation,
    conclusions: Vec<(ConclusionId, Cat)>,
    /// The row that has taken this one as a premise.
    below: Option<RowId>,
}

/// Draws a proof with its words in order, although a rule may have several conclusions.
struct Layout<'a, 'g> {
    search: &'a mut Search<'g>,
    calculus: Calculus,
    meanings: bool,
    families: FxHashMap<Family, Vec<&'a Proof>>,
    rows: Table<RowId, Row>,
    /// Each conclusion's proof, and the row that first showed it.
    placed: Table<ConclusionId, (&'a Proof, RowId)>,
}

impl<'a> Layout<'a, '_> {
    /// The lowest row so far under the one that showed `conclusion`.
    fn row_of(&self, conclusion: ConclusionId) -> RowId {
        let mut row = self.placed[conclusion].1;
        while let Some(below) = self.rows[row].below {
            row = below;
        }
        row
    }

    fn place(&mut self, proof: &'a Proof) -> ConclusionId {
        if proof.rule == Rule::Adapt {
            return self.place(&proof.children[0]);
        }
        let Some(family) = proof.family() else {
            let premises: Vec<ConclusionId> =
                proof.children.iter().map(|child| self.place(child)).collect();
            return self.conclude(&premises, &[proof]);
        };
        // The first member that is met draws the whole family; the others only look themselves up.
        if let Some(mut members) = self.families.remove(&family) {
            members.sort_by_key(|member| matches!(member.rule, Rule::Half(Side::Right, _)));
            let mut premises: Vec<&Proof> = vec![&members[0].children[0]];
            if matches!(family, Family::Sequence(_)) {
                premises.extend(members[1..].iter().map(|member| &member.children[0]));
                premises.push(&members[0].children[1]);
                premises.extend(members.iter().map(|member| &member.children[2]));
            }
            let premises: Vec<ConclusionId> =
                premises.into_iter().map(|premise| self.place(premise)).collect();
            self.conclude(&premises, &members);
        }
        let same = |placed: &Proof| {
            if matches!(family, Family::Sequence(_)) {
                std::ptr::eq(placed, proof)
            } else {
                placed.rule == proof.rule
            }
        };
        let found = self.placed.ids().rfind(|&id| same(self.placed[id].0));
        debug_assert!(found.is_some(), "a member is drawn with its family");
        found.unwrap_or(ConclusionId(0))
    }

    /// Draws the rule from `premises` to `conclusions`, and gives the first conclusion's number.
    fn conclude(&mut self, premises: &[ConclusionId], conclusions: &[&'a Proof]) -> ConclusionId {
        let first = self.placed.next_id();
        let row = self.rows.next_id();
        let proof = conclusions[0];
        let mut above: Vec<RowId> = premises.iter().map(|&premise| self.row_of(premise)).collect();
        above.dedup();
        let mut standing = Vec::new();
        let mut children = Vec::new();
        for at in above {
            standing.append(&mut self.rows[at].conclusions);
            children.push(std::mem::take(&mut self.rows[at].derivation));
            self.rows[at].below = Some(row);
        }
        // The conclusions take the place of the premises. What else stood in those rows stays.
        let at =
            standing.iter().position(|(number, _)| premises.contains(number)).unwrap_or_default();
        standing.retain(|(number, _)| !premises.contains(number));
        let drawn = |&conclusion: &&'a Proof| (self.placed.push((conclusion, row)), conclusion.cat);
        standing.splice(at..at, conclusions.iter().map(drawn));

        let categories: Vec<String> =
            standing.iter().map(|&(_, cat)| self.search.print(cat)).collect();
        let mut derivation =
            Derivation::step(&proof.rule.name(self.calculus), &categories.join(", "), children);
        if let Rule::Word(edge) = proof.rule {
            derivation.word = Some(self.search.lattice.word(self.search.lattice.edge(edge)).into());
        }
        if self.meanings && standing.len() == 1 {
            let term = compose(self.search, proof);
            derivation.meaning = shown(&mut self.search.terms, term);
        }
        self.rows.push(Row { derivation, conclusions: standing, below: None });
        first
    }
}
