//! One derivation as a tree of rules, and how it is shown.

use crate::Derivation;
use crate::meaning::{compose, shown};
use crate::search::Search;
use cgc_core::Calculus;
use cgc_core::category::{Cat, Side};
use rustc_hash::FxHashMap;

/// The side in a rule is where its main functor finds its argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    /// An edge of the lattice.
    Word(u32),
    Apply(Side),
    Product,
    /// One member of a sequence, from a conjunct, the coordinator on this edge, and a conjunct.
    Coordinate(u32),
    Compose {
        side: Side,
        crossed: bool,
        degree: u8,
    },
    Substitute(Side),
    Raise(Side),
    /// An index into the grammar's type-changing rules.
    Change(usize),
    /// The side is the punctuation's.
    Absorb(Side),
    Hypothesis(u32),
    Abstract(Side, u32),
    /// A half of a product. The two halves share the number, and each holds the product's proof.
    Half(Side, u32),
}

#[derive(Clone, Debug)]
pub struct Proof {
    pub rule: Rule,
    pub cat: Cat,
    pub children: Vec<Proof>,
    /// False if it starts or ends between two members of a coordinated sequence.
    pub whole: bool,
}

impl Proof {
    pub fn new(rule: Rule, cat: Cat, children: Vec<Proof>) -> Proof {
        Proof { rule, cat, children, whole: true }
    }

    pub fn word(search: &Search, edge: u32) -> Proof {
        Proof::new(Rule::Word(edge), search.lattice.edges[edge as usize].entry.cat, Vec::new())
    }

    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Proof)) {
        visit(self);
        self.children.iter().for_each(|child| child.walk(visit));
    }

    /// The main functor of a binary rule, and the other premise.
    pub fn operands(&self, side: Side) -> (&Proof, &Proof) {
        let (left, right) = (&self.children[0], &self.children[1]);
        if side == Side::Right { (left, right) } else { (right, left) }
    }

    /// The rule that several conclusions share, if this is one of them.
    fn family(&self) -> Option<(bool, u32)> {
        match self.rule {
            Rule::Coordinate(edge) if !self.whole => Some((true, edge)),
            Rule::Half(_, number) => Some((false, number)),
            _ => None,
        }
    }

    pub fn shown(&self, search: &mut Search, calculus: Calculus, meanings: bool) -> Derivation {
        let mut layout = Layout {
            search,
            calculus,
            meanings,
            families: FxHashMap::default(),
            rows: Vec::new(),
            placed: Vec::new(),
        };
        self.walk(&mut |proof| {
            if let Some(family) = proof.family() {
                let members = layout.families.entry(family).or_default();
                // A product's proof is held twice, and so are the halves inside it.
                if family.0 || members.iter().all(|member| member.rule != proof.rule) {
                    members.push(proof);
                }
            }
        });
        let top = layout.place(self);
        let top = layout.row_of(top);
        std::mem::take(&mut layout.rows[top].derivation)
    }
}

impl Rule {
    fn name(self, calculus: Calculus) -> String {
        let arrow = |side| if side == Side::Right { '>' } else { '<' };
        let slash = Side::slash;
        match self {
            Rule::Word(_) => "lex".into(),
            Rule::Apply(side) if calculus == Calculus::Lambek => format!("{}E", slash(side)),
            Rule::Apply(side) => arrow(side).into(),
            Rule::Product => if calculus == Calculus::Lambek { "*I" } else { "*" }.into(),
            Rule::Coordinate(_) => "&".into(),
            Rule::Compose { side, crossed, degree } => {
                let degree = if degree > 1 { degree.to_string() } else { String::new() };
                format!("{}B{}{degree}", arrow(side), if crossed { "x" } else { "" })
            }
            Rule::Substitute(side) => if side == Side::Right { ">S" } else { "<Sx" }.into(),
            Rule::Raise(side) => format!("{}T", arrow(side)),
            Rule::Change(_) => "tc".into(),
            Rule::Absorb(side) => if side == Side::Right { "rp" } else { "lp" }.into(),
            Rule::Hypothesis(number) => format!("hyp{number}"),
            Rule::Abstract(side, number) => format!("{}I{number}", slash(side)),
            Rule::Half(..) => "*E".into(),
        }
    }
}

/// A drawn step, with the conclusions that stand under it side by side.
struct Row {
    derivation: Derivation,
    conclusions: Vec<(usize, Cat)>,
    /// The row that has taken this one as a premise.
    below: Option<usize>,
}

/// Draws a proof with its words in order, although a rule may have several conclusions.
struct Layout<'a, 'g> {
    search: &'a mut Search<'g>,
    calculus: Calculus,
    meanings: bool,
    families: FxHashMap<(bool, u32), Vec<&'a Proof>>,
    rows: Vec<Row>,
    /// Each conclusion's proof, and the row that first showed it.
    placed: Vec<(&'a Proof, usize)>,
}

impl<'a> Layout<'a, '_> {
    fn row_of(&self, conclusion: usize) -> usize {
        let mut row = self.placed[conclusion].1;
        while let Some(below) = self.rows[row].below {
            row = below;
        }
        row
    }

    fn place(&mut self, proof: &'a Proof) -> usize {
        let Some(family) = proof.family() else {
            let premises: Vec<usize> =
                proof.children.iter().map(|child| self.place(child)).collect();
            return self.conclude(&premises, &[proof]);
        };
        if let Some(mut members) = self.families.remove(&family) {
            members.sort_by_key(|member| matches!(member.rule, Rule::Half(Side::Right, _)));
            let mut premises: Vec<&Proof> = vec![&members[0].children[0]];
            if family.0 {
                premises.extend(members[1..].iter().map(|member| &member.children[0]));
                premises.push(&members[0].children[1]);
                premises.extend(members.iter().map(|member| &member.children[2]));
            }
            let premises: Vec<usize> =
                premises.into_iter().map(|premise| self.place(premise)).collect();
            self.conclude(&premises, &members);
        }
        let same = |placed: &Proof| {
            if family.0 { std::ptr::eq(placed, proof) } else { placed.rule == proof.rule }
        };
        self.placed.iter().rposition(|(placed, _)| same(placed)).unwrap_or_default()
    }

    /// Draws the rule from `premises` to `conclusions`, and gives the first conclusion's number.
    fn conclude(&mut self, premises: &[usize], conclusions: &[&'a Proof]) -> usize {
        let (first, row, proof) = (self.placed.len(), self.rows.len(), conclusions[0]);
        let mut above: Vec<usize> = premises.iter().map(|&premise| self.row_of(premise)).collect();
        above.dedup();
        let (mut standing, mut children) = (Vec::new(), Vec::new());
        for at in above {
            standing.append(&mut self.rows[at].conclusions);
            children.push(std::mem::take(&mut self.rows[at].derivation));
            self.rows[at].below = Some(row);
        }
        let at =
            standing.iter().position(|(number, _)| premises.contains(number)).unwrap_or_default();
        standing.retain(|(number, _)| !premises.contains(number));
        standing.splice(at..at, (first..).zip(conclusions.iter().map(|conclusion| conclusion.cat)));
        self.placed.extend(conclusions.iter().map(|&conclusion| (conclusion, row)));

        let categories: Vec<String> =
            standing.iter().map(|&(_, cat)| self.search.print(cat)).collect();
        let mut derivation =
            Derivation::step(&proof.rule.name(self.calculus), &categories.join(", "), children);
        if let Rule::Word(edge) = proof.rule {
            derivation.word =
                Some(self.search.lattice.word(&self.search.lattice.edges[edge as usize]).into());
        }
        if self.meanings && standing.len() == 1 {
            let term = compose(self.search, proof);
            derivation.meaning = shown(&mut self.search.terms, &term);
        }
        self.rows.push(Row { derivation, conclusions: standing, below: None });
        first
    }
}
