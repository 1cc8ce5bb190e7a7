//! What `calculus typelogical` adds to categories and to settings.
//!
//! Each new connective has a [`Sign`]. One that takes an argument is a functor whose mode holds its
//! sign, so it has the counts and the type of a slash. Any other is a [`Node::Marked`] round one
//! category, which for a product with a sign is the plain product.

pub mod prosody;

use crate::category::{Atom, Cat, Categories, Functor, Node, Side};
use crate::id;
use std::sync::Arc;

/// The modes of the ready-made forms.
pub const GAP: &str = "gap";
pub const INFIX: &str = "infix";

/// A `.cgb` has their numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Connective {
    /// A slash or a product in a named mode.
    Moded,
    /// `↑`, `↓` or `⊙`, at the first or the last gap of a string.
    WrapFirst,
    WrapLast,
    /// `↾`.
    Vertical,
    /// `q(a, b, c)` is a functor to `c` with the first of these, from one from `a` to `b` with the second.
    Scope,
    InPlace,
    Diamond,
    Box,
    Bridge,
    /// The word is the left or the right part of a string with a gap.
    LeftPart,
    RightPart,
    /// The name of the sign is a prosodic term.
    Prosody,
}

impl Connective {
    pub const ALL: [Connective; 12] = {
        use Connective::*;
        [
            Moded, WrapFirst, WrapLast, Vertical, Scope, InPlace, Diamond, Box, Bridge, LeftPart,
            RightPart, Prosody,
        ]
    };
    /// Those that are written like a type with one argument.
    pub const CALLED: [(Connective, &str); 3] = [
        (Connective::Bridge, "bridge"),
        (Connective::LeftPart, "left"),
        (Connective::RightPart, "right"),
    ];

    /// Whether it speaks of strings, where the others speak of trees.
    pub fn is_of_strings(self) -> bool {
        !self.is_of_trees() && !matches!(self, Connective::Scope | Connective::InPlace)
    }

    pub fn is_of_trees(self) -> bool {
        matches!(self, Connective::Moded | Connective::Diamond | Connective::Box)
    }

    /// Where the gap that it fills begins, among the `width` ends of a string's parts.
    pub fn gap(self, width: usize) -> Option<usize> {
        match self {
            Connective::WrapFirst | Connective::Scope | Connective::InPlace => Some(1),
            Connective::WrapLast => Some(width.saturating_sub(3)),
            _ => None,
        }
    }
}

id! {
    /// A sign in a [`Categories`] table.
    pub struct SignId(u16);
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Sign {
    pub connective: Connective,
    /// That of its mode, which is empty for the plain one.
    pub name: Arc<str>,
}

impl Sign {
    pub fn new(connective: Connective, name: &str) -> Sign {
        Sign { connective, name: name.into() }
    }

    /// The sign of a written slash, product or prefix, unless that is plain. `/@m` and `/>` are slashes
    /// of CCG, unless `is_typelogical`.
    pub fn read(text: &str, is_typelogical: bool) -> Option<Sign> {
        let (mark, name) = text.split_once('@').unwrap_or((text, ""));
        let connective = match mark {
            "◇" | "<>" => Connective::Diamond,
            "□" | "[]" => Connective::Box,
            "↑" | "↑>" | "↓" | "↓>" | "⊙" | "⊙>" | "*>" => Connective::WrapFirst,
            "↑<" | "↓<" | "⊙<" | "*<" => Connective::WrapLast,
            "↾" | "/|" => Connective::Vertical,
            "*" | "⊗" if !name.is_empty() => Connective::Moded,
            "/" | "\\" if is_typelogical && !name.is_empty() => Connective::Moded,
            "/>" | "\\>" if is_typelogical => Connective::WrapFirst,
            "/<" | "\\<" if is_typelogical => Connective::WrapLast,
            _ => return None,
        };
        Some(Sign::new(connective, name))
    }

    /// As it is written for a slash that looks to `side`, or without one for a product or a prefix.
    pub fn written(&self, side: Option<Side>) -> String {
        let wrap = side.map_or("⊙", |side| if side == Side::Left { "↓" } else { "↑" });
        let mark = match self.connective {
            Connective::Moded => side.map_or('*', Side::slash).to_string(),
            Connective::WrapFirst | Connective::Scope | Connective::InPlace => wrap.into(),
            Connective::WrapLast => format!("{wrap}<"),
            Connective::Vertical => "↾".into(),
            Connective::Diamond => "◇".into(),
            Connective::Box => "□".into(),
            Connective::Prosody => return "~".into(),
            other => Connective::CALLED
                .iter()
                .filter(|(own, _)| *own == other)
                .map(|(_, name)| *name)
                .collect(),
        };
        if self.name.is_empty() { mark } else { format!("{mark}@{}", self.name) }
    }
}

impl Categories {
    pub fn connective(&self, f: Functor) -> Option<Connective> {
        f.mode.sign().map(|sign| self.sign(sign).connective)
    }

    /// What `cat` has inside, if it is marked with `connective`.
    pub fn under(&self, connective: Connective, cat: Cat) -> Option<(SignId, Cat)> {
        match self.node(cat) {
            Node::Marked(sign, inner) if self.sign(sign).connective == connective => {
                Some((sign, inner))
            }
            _ => None,
        }
    }

    /// For `◇□a` in one mode, which is called a *key*: the sign of the diamond, and `a`.
    pub fn key(&self, cat: Cat) -> Option<(SignId, Cat)> {
        let (diamond, boxed) = self.under(Connective::Diamond, cat)?;
        let (own, inner) = self.under(Connective::Box, boxed)?;
        (self.sign(own).name == self.sign(diamond).name).then_some((diamond, inner))
    }

    /// For `□◇a` in one mode, which is called a *seal*: `a`. Whatever proves `a` proves that too.
    pub fn sealed(&self, cat: Cat) -> Option<Cat> {
        let (outer, bracketed) = self.under(Connective::Box, cat)?;
        let (own, inner) = self.under(Connective::Diamond, bracketed)?;
        (self.sign(own).name == self.sign(outer).name).then_some(inner)
    }

    pub fn marked(&mut self, sign: &Sign, inner: Cat) -> Cat {
        let sign = self.sign_id(sign);
        self.intern(Node::Marked(sign, inner))
    }

    /// Whether some sign in `cat` passes `test`.
    pub fn has_sign(&self, cat: Cat, test: impl Fn(Connective) -> bool) -> bool {
        let mut found = false;
        if self.has(cat, crate::category::has::SIGN) {
            self.walk(cat, &mut |part| {
                found |= self.sign_of(part).is_some_and(|sign| test(sign.connective))
            });
        }
        found
    }

    /// That of the outermost connective of `cat`.
    pub fn sign_of(&self, cat: Cat) -> Option<&Sign> {
        match self.node(cat) {
            Node::Fun(f) => f.mode.sign().map(|sign| self.sign(sign)),
            Node::Marked(sign, _) => Some(self.sign(sign)),
            _ => None,
        }
    }
}

/// The forms that `structure` names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ready {
    Associative,
    Gaps,
    Infixes,
    /// A slash may be proved of no words.
    Empty,
}

impl Ready {
    pub const ALL: [Ready; 4] = [Ready::Associative, Ready::Gaps, Ready::Infixes, Ready::Empty];

    pub fn name(self) -> &'static str {
        ["associative", "gaps", "infixes", "empty"][self as usize]
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Postulate {
    pub name: Arc<str>,
    /// A functor from what a proof builds to what that may be rearranged as.
    pub rule: Cat,
}

/// The rules of `calculus typelogical`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Structure {
    /// Sorted.
    pub ready: Vec<Ready>,
    pub postulates: Vec<Postulate>,
    /// The products and diamonds that may remain in a sentence, if not all may. Sorted.
    pub external: Option<Vec<Sign>>,
    /// The atoms whose strings have a gap. Sorted.
    pub discontinuous: Vec<Atom>,
}

impl Structure {
    pub fn has(&self, form: Ready) -> bool {
        self.ready.contains(&form)
    }

    pub fn add(&mut self, form: Ready) {
        if let Err(at) = self.ready.binary_search(&form) {
            self.ready.insert(at, form);
        }
    }

    /// Whether `cat` can only be understood as a string.
    pub fn needs_strings(&self, cats: &Categories, cat: Cat) -> bool {
        let mut has_gap = false;
        if !self.discontinuous.is_empty() {
            cats.walk(cat, &mut |part| {
                has_gap |= cats.as_atom(part).is_some_and(|atom| self.discontinuous.contains(&atom))
            });
        }
        has_gap || self.has(Ready::Empty) || cats.has_sign(cat, Connective::is_of_strings)
    }

    /// False only if, as far as `cat` goes, each functor has its arguments on the sides that its slashes say.
    pub fn may_reorder(&self, cats: &Categories, cat: Cat) -> bool {
        let swaps = |postulate: &Postulate| {
            cats.parts(postulate.rule)
                .is_some_and(|(to, from)| variables(cats, to) != variables(cats, from))
        };
        let has_forms = self.has(Ready::Gaps) || self.has(Ready::Infixes);
        cats.has_sign(cat, |own| has_forms || !own.is_of_trees())
            || self.postulates.iter().any(swaps)
    }

    /// How many positions say where a `cat` stands: 2 for a plain string, and 2 more for each gap. One
    /// with `↾` has those of both its sides. `None` if a connective lacks the gap that it needs.
    pub fn width(&self, cats: &Categories, cat: Cat) -> Option<usize> {
        let string = |part| {
            let is_vertical =
                cats.sign_of(part).is_some_and(|sign| sign.connective == Connective::Vertical);
            self.width(cats, part).filter(|_| !is_vertical)
        };
        let with_gap = |part| string(part).filter(|&width| width >= 4);
        let width = match cats.node(cat) {
            Node::Atom(atom, _) if self.discontinuous.contains(&atom) => 4,
            Node::Atom(..) | Node::Var(_) | Node::Coordinator(_) | Node::Hole(_) => 2,
            Node::Product(first, second) => string(first)? + string(second)? - 2,
            Node::Fun(f) => match (cats.connective(f), f.side) {
                (Some(Connective::Vertical), _) => {
                    self.width(cats, f.result)? + self.width(cats, f.arg)?
                }
                (None | Some(Connective::Moded), _) => {
                    string(f.result)?.checked_sub(string(f.arg)?)? + 2
                }
                (_, Side::Right) => string(f.result)?.checked_sub(string(f.arg)?)? + 4,
                (_, Side::Left) => (string(f.result)? + 2).checked_sub(with_gap(f.arg)?)? + 2,
            },
            Node::Marked(sign, inner) => match cats.sign(sign).connective {
                Connective::Prosody => self.width(cats, inner).map(|_| 2)?,
                Connective::WrapFirst | Connective::WrapLast => {
                    with_gap(cats.parts(inner)?.0).and(string(inner))? - 2
                }
                Connective::Bridge | Connective::LeftPart | Connective::RightPart => {
                    with_gap(inner)? - 2
                }
                _ => string(inner)?,
            },
        };
        Some(width)
    }
}

/// Those of one side of a postulate, from left to right.
fn variables(cats: &Categories, side: Cat) -> Vec<u32> {
    let mut found = Vec::new();
    cats.walk(side, &mut |part| {
        found.extend(if let Node::Var(var) = cats.node(part) { Some(var) } else { None })
    });
    found
}

/// Why `rule` is no postulate, if it is not.
pub fn fault_of_postulate(cats: &Categories, rule: Cat) -> Option<&'static str> {
    let Some((to, from)) = cats.parts(rule) else { return Some("it has no two sides") };
    let mut is_structure = true;
    let [before, after] = [from, to].map(|side| {
        cats.walk(side, &mut |part| match cats.node(part) {
            Node::Var(_) | Node::Product(..) => {}
            Node::Marked(sign, _) => {
                is_structure &=
                    matches!(cats.sign(sign).connective, Connective::Moded | Connective::Diamond)
            }
            Node::Atom(..) => is_structure &= cats.features_of(part).is_empty(),
            Node::Fun(_) | Node::Coordinator(_) | Node::Hole(_) => is_structure = false,
        });
        let mut own = variables(cats, side);
        own.sort_unstable();
        own
    });
    if !is_structure {
        Some("its sides may have only variables, `*`, `◇` and atoms without features")
    } else if [&before, &after].iter().any(|side| side.windows(2).any(|pair| pair[0] == pair[1])) {
        Some("it has a variable twice on one side, so it would copy words or drop a copy")
    } else if before != after {
        Some("it has a variable on one side alone, so it would drop words or make them up")
    } else {
        None
    }
}
