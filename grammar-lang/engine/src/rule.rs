//! The rules that proofs are made of, and their names.

use crate::span::EdgeId;
use crate::table::ids;
use cgc_core::internal::category::Side;

ids! {
    /// A hypothesis of a proof in L. A finished proof numbers them from 1.
    pub struct HypothesisId;
    /// One taking apart of a product.
    pub struct ProductId;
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
    /// A unary type-logical connective is put on or taken off.
    Mark {
        is_introduced: bool,
    },
    /// The one that the proof names.
    Postulate,
}

impl Rule {
    pub fn premises(self) -> usize {
        match self {
            Rule::Word(_) | Rule::Hypothesis(_) => 0,
            Rule::Raise(_)
            | Rule::Change(_)
            | Rule::Adapt
            | Rule::Abstract(..)
            | Rule::Mark { .. }
            | Rule::Postulate
            | Rule::Half(..) => 1,
            Rule::Apply(_)
            | Rule::Product
            | Rule::Compose { .. }
            | Rule::Substitute { .. }
            | Rule::Absorb(_) => 2,
            Rule::Coordinate(_) => 3,
        }
    }

    /// In a `deduction`, application is the elimination of a slash: `/E` for `>`.
    pub fn name(self, deduction: bool) -> String {
        let arrow = |side| if side == Side::Right { '>' } else { '<' };
        let slash = Side::slash;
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
            Rule::Mark { is_introduced } => if is_introduced { "I" } else { "E" }.into(),
            Rule::Postulate => "postulate".into(),
        }
    }
}
