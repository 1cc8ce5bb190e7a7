//! Categories, interned so that equal ones have equal ids.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A category in a [`Categories`] table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cat(pub u32);

impl Cat {
    /// Every table holds the coordinator first.
    pub const COORDINATOR: Cat = Cat(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An index into the grammar's atoms.
pub type Atom = u16;

/// Where a functor looks for its argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    pub fn opposite(self) -> Side {
        if self == Side::Left { Side::Right } else { Side::Left }
    }

    /// The slash that looks this way.
    pub fn slash(self) -> char {
        if self == Side::Left { '\\' } else { '/' }
    }

    pub fn name(self) -> &'static str {
        if self == Side::Left { "left" } else { "right" }
    }
}

/// The CCG rules that a slash stays out of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Mode(pub u8);

impl Mode {
    const MARKS: [(char, u8); 3] = [('_', 4), ('.', 1), (',', 2)];
    /// Matches a slash with any restrictions.
    pub const ANY: Mode = Mode(4);

    /// The mode that `marks`, the characters after a slash, spell.
    pub fn from_marks(marks: &str) -> Mode {
        Mode(Self::MARKS.iter().filter(|(mark, _)| marks.contains(*mark)).map(|(_, bit)| bit).sum())
    }

    pub fn marks(self) -> impl Iterator<Item = char> {
        Self::MARKS.into_iter().filter(move |(_, bit)| self.0 & bit != 0).map(|(mark, _)| mark)
    }

    pub fn crosses(self) -> bool {
        self.0 & 3 == 0
    }

    pub fn composes(self) -> bool {
        self.0 & 2 == 0
    }
}

/// What a functor takes, where, and what it gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Functor {
    pub result: Cat,
    pub arg: Cat,
    pub side: Side,
    pub mode: Mode,
}

/// What an atom says about one feature. Feature and category variables share one numbering.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Is(u16),
    Var(u32),
}

/// Features with their values, sorted by feature.
pub type FeatureList = SmallVec<[(u16, Value); 4]>;

/// An interned [`FeatureList`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Features(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Atom(Atom, Features),
    Var(u32),
    Fun(Functor),
    Product(Cat, Cat),
    Coordinator,
    /// Stands for a packed set of categories. Only the polymorphic chart makes these.
    Hole(u32),
}

/// Bits for [`Categories::has`].
pub mod has {
    pub const VARIABLE: u8 = 1;
    pub const FEATURE_VARIABLE: u8 = 2;
    pub const FEATURES: u8 = 4;
    pub const PRODUCT: u8 = 8;
    pub const HOLE: u8 = 16;
    pub const MODE: u8 = 32;
    pub const ANY_VARIABLE: u8 = VARIABLE | FEATURE_VARIABLE;
}

#[derive(Clone, Copy)]
struct Info {
    node: Node,
    flags: u8,
    variables: u32,
    size: u32,
    depth: u32,
    shape: Cat,
}

/// The table of categories. A category's parts always come before it.
#[derive(Clone)]
pub struct Categories {
    infos: Vec<Info>,
    ids: FxHashMap<Node, Cat>,
    feature_lists: Vec<FeatureList>,
    feature_ids: FxHashMap<FeatureList, Features>,
}

impl Default for Categories {
    fn default() -> Self {
        let mut table = Categories {
            infos: Vec::new(),
            ids: FxHashMap::default(),
            feature_lists: vec![FeatureList::new()],
            feature_ids: FxHashMap::default(),
        };
        table.intern(Node::Coordinator);
        table
    }
}

impl Categories {
    /// How many categories the table holds.
    pub fn count(&self) -> usize {
        self.infos.len()
    }

    pub fn intern(&mut self, node: Node) -> Cat {
        if let Some(&cat) = self.ids.get(&node) {
            return cat;
        }
        let mut info = Info { node, flags: 0, variables: 0, size: 1, depth: 1, shape: Cat(0) };
        let mut join = |flags: u8, a: Info, b: Info| {
            info.flags = flags | a.flags | b.flags;
            info.variables = a.variables.max(b.variables);
            info.size = a.size.saturating_add(b.size).saturating_add(1);
            info.depth = a.depth.max(b.depth) + 1;
        };
        let shape = match node {
            Node::Fun(f) => {
                let (result, arg) = (self.infos[f.result.index()], self.infos[f.arg.index()]);
                join(if f.mode == Mode::default() { 0 } else { has::MODE }, result, arg);
                Node::Fun(Functor {
                    result: result.shape,
                    arg: arg.shape,
                    side: f.side,
                    mode: Mode::default(),
                })
            }
            Node::Product(a, b) => {
                join(has::PRODUCT, self.infos[a.index()], self.infos[b.index()]);
                Node::Product(self.shape(a), self.shape(b))
            }
            Node::Atom(atom, features) => {
                for &(_, value) in self.features(features) {
                    info.flags |= has::FEATURES;
                    if let Value::Var(var) = value {
                        info.flags |= has::FEATURE_VARIABLE;
                        info.variables = info.variables.max(var + 1);
                    }
                }
                Node::Atom(atom, Features::default())
            }
            Node::Var(var) => {
                (info.flags, info.variables) = (has::VARIABLE, var + 1);
                node
            }
            Node::Hole(_) => {
                info.flags = has::HOLE;
                node
            }
            Node::Coordinator => node,
        };
        let shape = (shape != node).then(|| self.intern(shape));
        let cat = Cat(self.infos.len() as u32);
        info.shape = shape.unwrap_or(cat);
        self.infos.push(info);
        self.ids.insert(node, cat);
        cat
    }

    pub fn atom(&mut self, atom: Atom) -> Cat {
        self.intern(Node::Atom(atom, Features::default()))
    }

    pub fn atom_with(&mut self, atom: Atom, mut features: FeatureList) -> Cat {
        if features.is_empty() {
            return self.atom(atom);
        }
        features.sort_unstable();
        let lists = &mut self.feature_lists;
        let id = *self.feature_ids.entry(features).or_insert_with_key(|list| {
            lists.push(list.clone());
            Features(lists.len() as u32 - 1)
        });
        self.intern(Node::Atom(atom, id))
    }

    pub fn fun(&mut self, result: Cat, side: Side, arg: Cat) -> Cat {
        self.intern(Node::Fun(Functor { result, arg, side, mode: Mode::default() }))
    }

    pub fn product(&mut self, left: Cat, right: Cat) -> Cat {
        self.intern(Node::Product(left, right))
    }

    #[inline]
    pub fn node(&self, cat: Cat) -> Node {
        self.infos[cat.index()].node
    }

    #[inline]
    pub fn functor(&self, cat: Cat) -> Option<Functor> {
        if let Node::Fun(functor) = self.node(cat) { Some(functor) } else { None }
    }

    /// The atom that `cat` is, if it is one.
    #[inline]
    pub fn as_atom(&self, cat: Cat) -> Option<Atom> {
        if let Node::Atom(atom, _) = self.node(cat) { Some(atom) } else { None }
    }

    /// The result and argument of a functor, or the halves of a product.
    pub fn parts(&self, cat: Cat) -> Option<(Cat, Cat)> {
        match self.node(cat) {
            Node::Fun(f) => Some((f.result, f.arg)),
            Node::Product(a, b) => Some((a, b)),
            _ => None,
        }
    }

    /// `cat` with other [`parts`](Self::parts).
    pub fn with_parts(&mut self, cat: Cat, first: Cat, second: Cat) -> Cat {
        match self.functor(cat) {
            Some(f) => self.intern(Node::Fun(Functor { result: first, arg: second, ..f })),
            None => self.product(first, second),
        }
    }

    pub fn features(&self, features: Features) -> &FeatureList {
        &self.feature_lists[features.0 as usize]
    }

    /// The kinds from [`has`] that `cat` holds.
    #[inline]
    pub fn flags(&self, cat: Cat) -> u8 {
        self.infos[cat.index()].flags
    }

    /// Whether `cat` holds anything of the kinds in `flags`, which come from [`has`].
    #[inline]
    pub fn has(&self, cat: Cat, flags: u8) -> bool {
        self.flags(cat) & flags != 0
    }

    /// One more than the highest variable in `cat`.
    #[inline]
    pub fn variables(&self, cat: Cat) -> u32 {
        self.infos[cat.index()].variables
    }

    pub fn size(&self, cat: Cat) -> u32 {
        self.infos[cat.index()].size
    }

    pub fn depth(&self, cat: Cat) -> u32 {
        self.infos[cat.index()].depth
    }

    /// `cat` without its features and slash restrictions.
    #[inline]
    pub fn shape(&self, cat: Cat) -> Cat {
        self.infos[cat.index()].shape
    }

    /// The applications that `cat` can go through, first to last.
    pub fn spine(&self, cat: Cat) -> impl Iterator<Item = Functor> + '_ {
        std::iter::successors(self.functor(cat), |f| self.functor(f.result))
    }

    /// What is left of `cat` once it has all its arguments.
    pub fn target(&self, mut cat: Cat) -> Cat {
        while let Some(f) = self.functor(cat) {
            cat = f.result;
        }
        cat
    }

    /// Calls `visit` on `cat` and on every occurrence of a category inside it.
    pub fn walk(&self, cat: Cat, visit: &mut impl FnMut(Cat)) {
        visit(cat);
        if let Some((a, b)) = self.parts(cat) {
            self.walk(a, visit);
            self.walk(b, visit);
        }
    }

    /// `cat` with each atom, variable and hole replaced by what `leaf` makes of it.
    pub fn map_leaves(&mut self, cat: Cat, leaf: &mut impl FnMut(&mut Self, Cat) -> Cat) -> Cat {
        let Some((a, b)) = self.parts(cat) else { return leaf(self, cat) };
        let (a, b) = (self.map_leaves(a, leaf), self.map_leaves(b, leaf));
        self.with_parts(cat, a, b)
    }

    /// Copies `cat` from another table into this one.
    pub fn adopt(&mut self, from: &Categories, cat: Cat) -> Cat {
        let node = match from.node(cat) {
            Node::Atom(atom, features) => {
                return self.atom_with(atom, from.features(features).clone());
            }
            Node::Fun(f) => Node::Fun(Functor {
                result: self.adopt(from, f.result),
                arg: self.adopt(from, f.arg),
                ..f
            }),
            Node::Product(a, b) => Node::Product(self.adopt(from, a), self.adopt(from, b)),
            other => other,
        };
        self.intern(node)
    }
}
