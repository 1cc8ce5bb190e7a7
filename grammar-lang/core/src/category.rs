//! Categories, interned so that equal ones have equal ids.
//!
//! A [`Cat`] is a row of a [`Categories`] table, and its [`Node`] names its parts by their rows. So
//! `(s\np)/np` takes four rows: `s`, `np`, `s\np` and itself. Comparing or hashing a category is
//! comparing or hashing a number. Each row also keeps what the engines ask most often: the
//! category's size, what it [`has`], and its *shape*, which is the category without its features.

pub use crate::features::{FeatureId, FeatureList, SetId, Value, ValueId, ValueSet};
use crate::id;
pub use crate::mode::{Ability, Modality, Mode, Slash};
use crate::typelogical::{Sign, SignId};
use rustc_hash::FxHashMap;

id! {
    /// A category in a [`Categories`] table.
    pub struct Cat(u32);
}

impl Cat {
    /// Every table holds the plain coordinator first. It is the shape of all the others.
    pub const COORDINATOR: Cat = Cat(0);
}

id! {
    /// One of the grammar's atoms.
    pub struct Atom(u16);
}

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

/// What a functor takes, where, and what it gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Functor {
    pub result: Cat,
    pub arg: Cat,
    pub side: Side,
    pub mode: Mode,
}

impl Functor {
    pub fn slash(self) -> Slash {
        Slash { side: self.side, mode: self.mode }
    }
}

/// An interned [`FeatureList`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Features(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Atom(Atom, Features),
    Var(u32),
    Fun(Functor),
    Product(Cat, Cat),
    /// A [type-logical](crate::typelogical) connective round a category.
    Marked(SignId, Cat),
    /// With its [`clauses`](Categories::clauses), if it does not join everything.
    Coordinator(Option<Cat>),
    /// Stands for a packed set of categories. Only the polymorphic chart makes these.
    Hole(u32),
}

/// A set of the kinds of thing in [`has`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags(u16);

impl Flags {
    #[inline]
    pub fn intersects(self, other: Flags) -> bool {
        self.0 & other.0 != 0
    }
}

impl std::ops::BitOr for Flags {
    type Output = Flags;

    #[inline]
    fn bitor(self, other: Flags) -> Flags {
        Flags(self.0 | other.0)
    }
}

impl std::ops::BitOrAssign for Flags {
    #[inline]
    fn bitor_assign(&mut self, other: Flags) {
        self.0 |= other.0;
    }
}

/// What a category can have somewhere inside it, for [`Categories::has`].
pub mod has {
    use super::Flags;

    pub const NOTHING: Flags = Flags(0);
    /// A variable for a category.
    pub const VARIABLE: Flags = Flags(1);
    pub const FEATURE_VARIABLE: Flags = Flags(2);
    pub const ANY_VARIABLE: Flags = Flags(VARIABLE.0 | FEATURE_VARIABLE.0);
    pub const FEATURES: Flags = Flags(4);
    pub const PRODUCT: Flags = Flags(8);
    pub const HOLE: Flags = Flags(16);
    /// A slash with a restriction.
    pub const MODE: Flags = Flags(32);
    /// Anything that only multimodal CCG knows: a modality, an inert slash, or one of the below.
    pub const MODAL: Flags = Flags(64);
    /// An undirected slash, a set of arguments or a stack. Shapes that differ may then unify.
    pub const FREE_ORDER: Flags = Flags(128);
    /// A `$`, which also counts as a variable for a category.
    pub const STACK: Flags = Flags(256);
    /// A type-logical connective.
    pub const SIGN: Flags = Flags(512);
}

fn flags_of(mode: Mode) -> Flags {
    if mode.sign().is_some() {
        return has::SIGN;
    }
    // Plain CCG has raised slashes too.
    let mode = mode.with(Mode::RAISED, false);
    let kinds = [
        (mode != Mode::default(), has::MODE),
        (mode.is_modal(), has::MODAL),
        (mode.structure() != Mode::default(), has::FREE_ORDER),
        (mode.is(Mode::STACK), has::STACK),
    ];
    kinds.into_iter().filter(|(holds, _)| *holds).fold(has::NOTHING, |all, (_, flag)| all | flag)
}

#[derive(Clone, Copy)]
struct Info {
    node: Node,
    flags: Flags,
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
    sets: Vec<ValueSet>,
    set_ids: FxHashMap<ValueSet, SetId>,
    signs: Vec<Sign>,
    sign_ids: FxHashMap<Sign, SignId>,
}

impl Default for Categories {
    fn default() -> Self {
        let mut table = Categories {
            infos: Vec::new(),
            ids: FxHashMap::default(),
            feature_lists: vec![FeatureList::new()],
            feature_ids: FxHashMap::default(),
            sets: Vec::new(),
            set_ids: FxHashMap::default(),
            signs: Vec::new(),
            sign_ids: FxHashMap::default(),
        };
        let first = table.intern(Node::Coordinator(None));
        debug_assert_eq!(first, Cat::COORDINATOR);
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
        let mut info = Info {
            node,
            flags: has::NOTHING,
            variables: 0,
            size: 1,
            depth: 1,
            shape: Cat::COORDINATOR,
        };
        let mut join = |flags: Flags, a: Info, b: Info| {
            info.flags = flags | a.flags | b.flags;
            info.variables = a.variables.max(b.variables);
            info.size = a.size.saturating_add(b.size).saturating_add(1);
            info.depth = a.depth.max(b.depth) + 1;
        };
        let shape = match node {
            Node::Fun(f) => {
                let (result, arg) = (self.infos[f.result.index()], self.infos[f.arg.index()]);
                join(flags_of(f.mode), result, arg);
                Node::Fun(Functor {
                    result: result.shape,
                    arg: arg.shape,
                    side: f.side,
                    mode: if f.mode.sign().is_some() { f.mode } else { f.mode.structure() },
                })
            }
            Node::Product(a, b) => {
                join(has::PRODUCT, self.infos[a.index()], self.infos[b.index()]);
                Node::Product(self.shape(a), self.shape(b))
            }
            Node::Marked(sign, inner) => {
                let own = self.infos[inner.index()];
                info = Info {
                    node,
                    flags: own.flags | has::SIGN,
                    size: own.size.saturating_add(1),
                    depth: own.depth + 1,
                    ..own
                };
                Node::Marked(sign, own.shape)
            }
            Node::Atom(atom, features) => {
                for &(_, value) in self.features(features) {
                    info.flags |= has::FEATURES;
                    if let Some(var) = value.variable() {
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
            Node::Coordinator(clauses) => {
                if let Some(clauses) = clauses {
                    let is_modal = self.has(clauses, has::MODAL);
                    info.flags = has::FEATURES | if is_modal { has::MODAL } else { has::NOTHING };
                }
                Node::Coordinator(None)
            }
        };
        let shape = (shape != node).then(|| self.intern(shape));
        let cat = Cat::new(self.infos.len());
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
        debug_assert!(features.is_sorted_by(|a, b| a.0 < b.0), "a feature is stated twice");
        let lists = &mut self.feature_lists;
        let id = *self.feature_ids.entry(features).or_insert_with_key(|list| {
            lists.push(list.clone());
            Features(lists.len() as u32 - 1)
        });
        self.intern(Node::Atom(atom, id))
    }

    /// What an atom says of a feature whose variable `var` is held to `set`, which is not empty.
    pub fn among(&mut self, var: u32, set: ValueSet) -> Value {
        debug_assert!(!set.values().is_empty());
        if let [only] = set.values() {
            return Value::Is(*only);
        }
        let sets = &mut self.sets;
        let id = *self.set_ids.entry(set).or_insert_with_key(|set| {
            sets.push(set.clone());
            SetId::new(sets.len() - 1)
        });
        Value::Among(var, id)
    }

    pub fn sign_id(&mut self, sign: &Sign) -> SignId {
        let signs = &mut self.signs;
        *self.sign_ids.entry(sign.clone()).or_insert_with(|| {
            signs.push(sign.clone());
            SignId::new(signs.len() - 1)
        })
    }

    pub fn sign(&self, id: SignId) -> &Sign {
        &self.signs[id.index()]
    }

    pub fn sign_count(&self) -> usize {
        self.signs.len()
    }

    pub fn set(&self, id: SetId) -> &ValueSet {
        &self.sets[id.index()]
    }

    /// The values that `value` allows, unless it allows any.
    pub fn allowed(&self, value: Value) -> Option<ValueSet> {
        match value {
            Value::Is(only) => Some([only].into_iter().collect()),
            Value::Among(_, set) => Some(self.set(set).clone()),
            Value::Var(_) | Value::Tagged(_) => None,
        }
    }

    /// The coordinator that has these [`clauses`](Self::clauses). Without any it is the plain one.
    pub fn coordinator(&mut self, clauses: &[Cat]) -> Cat {
        let list = clauses.iter().rev().copied().reduce(|rest, clause| self.product(clause, rest));
        self.intern(Node::Coordinator(list))
    }

    #[inline]
    pub fn is_coordinator(&self, cat: Cat) -> bool {
        self.shape(cat) == Cat::COORDINATOR
    }

    /// What a coordinator joins: functors from a conjunct to the whole, each with variables of its own.
    /// `coordinator(np => np[pl], s)` has two. `either np[1]` is a clause that is just that atom.
    /// Any other category has none.
    pub fn clauses(&self, cat: Cat) -> impl Iterator<Item = Cat> + '_ {
        let list = if let Node::Coordinator(list) = self.node(cat) { list } else { None };
        let split = |list| {
            if let Node::Product(first, rest) = self.node(list) {
                (first, Some(rest))
            } else {
                (list, None)
            }
        };
        std::iter::successors(list, move |&list| split(list).1).map(move |list| split(list).0)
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

    /// The features of `cat`. Only an atom has any.
    pub fn features_of(&self, cat: Cat) -> &[(FeatureId, Value)] {
        if let Node::Atom(_, features) = self.node(cat) { self.features(features) } else { &[] }
    }

    /// The kinds from [`has`] that `cat` holds.
    #[inline]
    pub fn flags(&self, cat: Cat) -> Flags {
        self.infos[cat.index()].flags
    }

    /// Whether `cat` holds anything of the kinds in `flags`, which come from [`has`].
    #[inline]
    pub fn has(&self, cat: Cat, flags: Flags) -> bool {
        self.flags(cat).intersects(flags)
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
        } else if let Node::Marked(_, inner) = self.node(cat) {
            self.walk(inner, visit);
        }
    }

    /// Whether each variable of `cat` stands for one thing, as the unifier relies on: a category, a
    /// stack, or a value with one set. `kin` gives one feature for all that have the same values.
    pub fn has_one_role_each(&self, cat: Cat, kin: impl Fn(FeatureId) -> FeatureId) -> bool {
        #[derive(Clone, Copy, PartialEq)]
        enum Role {
            Category,
            Stack,
            Value(FeatureId, Option<SetId>),
        }
        if self.variables(cat) == 0 {
            return true;
        }
        let mut roles = vec![None; self.variables(cat) as usize];
        let mut is_sound = true;
        let mut note =
            |var: u32, role| is_sound &= *roles[var as usize].get_or_insert(role) == role;
        self.walk(cat, &mut |part| {
            let only = if let Node::Marked(_, inner) = self.node(part) { inner } else { part };
            let (first, second) = self.parts(part).unwrap_or((only, only));
            let is_stack = self.functor(part).is_some_and(|f| f.mode.is(Mode::STACK));
            let second_role = if is_stack { Role::Stack } else { Role::Category };
            for (inner, role) in [(first, Role::Category), (second, second_role)] {
                // A variable is judged where it is a part, unless it is the whole.
                if let (Node::Var(var), true) = (self.node(inner), inner != part || part == cat) {
                    note(var, role);
                }
            }
            for &(feature, value) in self.features_of(part) {
                let set = if let Value::Among(_, set) = value { Some(set) } else { None };
                let role = Role::Value(kin(feature), set);
                value.variable().into_iter().for_each(|var| note(var, role));
            }
        });
        is_sound
    }

    /// The variable of `f`, if it is a `$`.
    #[inline]
    pub fn stack(&self, f: Functor) -> Option<u32> {
        match self.node(f.arg) {
            Node::Var(var) if f.mode.is(Mode::STACK) => Some(var),
            _ => None,
        }
    }

    /// The arguments that `cat` may take next: its outermost one, or each member of that set.
    pub fn next_arguments(&self, cat: Cat) -> impl Iterator<Item = Functor> + '_ {
        let first = self.functor(cat).filter(|f| !f.mode.is(Mode::STACK));
        std::iter::successors(first, |f| {
            self.functor(f.result).filter(|_| f.mode.is(Mode::GROUPED))
        })
    }

    /// `cat` with each atom, variable and hole replaced by what `leaf` makes of it.
    pub fn map_leaves(&mut self, cat: Cat, leaf: &mut impl FnMut(&mut Self, Cat) -> Cat) -> Cat {
        if let Node::Marked(sign, inner) = self.node(cat) {
            let inner = self.map_leaves(inner, leaf);
            return self.intern(Node::Marked(sign, inner));
        }
        let Some((a, b)) = self.parts(cat) else { return leaf(self, cat) };
        let (a, b) = (self.map_leaves(a, leaf), self.map_leaves(b, leaf));
        self.with_parts(cat, a, b)
    }

    /// `cat` with the features of each atom replaced by what `change` makes of them.
    pub fn map_features(
        &mut self,
        cat: Cat,
        change: &mut impl FnMut(&mut Self, Atom, FeatureList) -> FeatureList,
    ) -> Cat {
        self.map_leaves(cat, &mut |cats, leaf| {
            let Node::Atom(atom, features) = cats.node(leaf) else { return leaf };
            let features = change(cats, atom, cats.features(features).clone());
            cats.atom_with(atom, features)
        })
    }

    /// Copies `cat` from another table into this one.
    pub fn adopt(&mut self, from: &Categories, cat: Cat) -> Cat {
        let node = match from.node(cat) {
            Node::Atom(atom, features) => {
                let adopted = |&(feature, value): &(FeatureId, Value)| match value {
                    Value::Among(var, set) => (feature, self.among(var, from.set(set).clone())),
                    _ => (feature, value),
                };
                let features = from.features(features).iter().map(adopted).collect();
                return self.atom_with(atom, features);
            }
            Node::Fun(f) => Node::Fun(Functor {
                result: self.adopt(from, f.result),
                arg: self.adopt(from, f.arg),
                mode: f
                    .mode
                    .sign()
                    .map_or(f.mode, |sign| Mode::of_sign(self.sign_id(from.sign(sign)))),
                ..f
            }),
            Node::Marked(sign, inner) => {
                Node::Marked(self.sign_id(from.sign(sign)), self.adopt(from, inner))
            }
            Node::Product(a, b) => Node::Product(self.adopt(from, a), self.adopt(from, b)),
            Node::Coordinator(list) => Node::Coordinator(list.map(|list| self.adopt(from, list))),
            Node::Var(_) | Node::Hole(_) => from.node(cat),
        };
        self.intern(node)
    }
}
