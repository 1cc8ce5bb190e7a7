//! Which categories some derivation can use. The answer errs only towards "it can".
//!
//! Under application alone it is found as the useful symbols of a context-free grammar are, on
//! shapes, which is exact without variables and features. Other calculi are judged by atoms alone.

use cgc_core::internal::category::{Cat, Categories, Node, Side, has};
use cgc_core::internal::settings::{Raising, Settings};
use cgc_core::internal::{Calculus, Grammar};
use rustc_hash::{FxHashMap, FxHashSet};

/// Why an entry is useless.
#[derive(Clone, Copy)]
pub enum Obstacle {
    /// Nothing derives this argument.
    Lacks(Cat),
    /// Nothing that can be part of a sentence takes what it gives.
    Unwanted(Cat),
}

/// What decides, besides the entries, which of them are usable.
pub struct Usability {
    pub goals: Vec<Cat>,
    /// The grammar's own rules, as functors that act like further entries.
    rules: Vec<Cat>,
    pub is_applicative: bool,
}

impl Usability {
    /// For `grammar`, whose table `cats` is or has grown from. `tested` are the categories of
    /// `accept … as` tests, which count as sentences.
    pub fn new(
        cats: &mut Categories,
        grammar: &Grammar,
        tested: impl Iterator<Item = Cat>,
    ) -> Usability {
        let settings = &grammar.settings;
        // With sets and stacks, shapes that differ can meet.
        let is_modal = settings.calculus == Calculus::Ccg
            && Cat::below(cats.count()).any(|cat| cats.has(cat, has::FREE_ORDER));
        let mut goals = grammar.sentences();
        for goal in tested {
            if !goals.contains(&goal) {
                goals.push(goal);
            }
        }
        let mut rules = Vec::new();
        if settings.calculus == Calculus::Ccg {
            rules.extend(settings.ccg.changes.iter().map(|change| change.functor));
            for &atom in &settings.ccg.absorbed {
                let mark = cats.atom(atom);
                for &goal in &goals {
                    let modifier = cats.fun(goal, Side::Left, goal);
                    rules.push(cats.fun(modifier, Side::Right, mark));
                }
            }
        }
        Usability { goals, rules, is_applicative: is_applicative(settings) && !is_modal }
    }

    /// The obstacle of each of `entries`, in a lexicon that has just these.
    pub fn obstacles(&self, cats: &Categories, entries: &[Cat]) -> Vec<Option<Obstacle>> {
        if !self.is_applicative {
            return by_atoms(cats, entries, &self.rules, &self.goals);
        }
        let constituents = Applicative::new(cats, entries, &self.goals);
        entries.iter().map(|&entry| constituents.obstacle(entry)).collect()
    }

    /// Those of `entries` that no derivation can use.
    pub fn useless(&self, cats: &Categories, entries: &[Cat]) -> FxHashSet<Cat> {
        let each = entries.iter().zip(self.obstacles(cats, entries));
        each.filter_map(|(&cat, obstacle)| obstacle.map(|_| cat)).collect()
    }
}

/// Whether the grammar's rules are those of `ab`.
fn is_applicative(settings: &Settings) -> bool {
    let rules = &settings.ccg;
    let plain = (rules.harmonic, rules.crossed, rules.substitution, rules.raising)
        == ([0; 2], [0; 2], false, Raising::Off);
    settings.calculus == Calculus::Ab
        || (settings.calculus == Calculus::Ccg
            && plain
            && rules.modal.is_empty()
            && rules.changes.is_empty()
            && rules.absorbed.is_empty())
}

/// The shapes that taking `arg` asks for.
pub fn asked_by(cats: &Categories, arg: Cat, found: &mut Vec<Cat>) {
    found.push(cats.shape(arg));
    if let Node::Product(a, b) = cats.node(arg) {
        [a, b].into_iter().for_each(|half| asked_by(cats, half, found));
    }
}

/// The shapes that `cat` has on its way to its target.
pub fn stages(cats: &Categories, cat: Cat) -> impl Iterator<Item = Cat> + '_ {
    std::iter::once(cat).chain(cats.spine(cat).map(|f| f.result)).map(|stage| cats.shape(stage))
}

pub fn arguments(cats: &Categories, cat: Cat) -> Vec<Cat> {
    let mut found = Vec::new();
    for f in cats.spine(cat) {
        asked_by(cats, f.arg, &mut found);
    }
    found
}

/// Whether two shapes may unify, each occurrence of a variable standing for anything.
pub fn alike(cats: &Categories, a: Cat, b: Cat) -> bool {
    match (cats.node(a), cats.node(b), cats.parts(a), cats.parts(b)) {
        _ if a == b => true,
        _ if !cats.has(a, has::VARIABLE) && !cats.has(b, has::VARIABLE) => false,
        (Node::Var(_), ..) | (_, Node::Var(_), ..) => true,
        (.., Some((p, q)), Some((r, s))) => {
            cats.functor(a).map(|f| f.side) == cats.functor(b).map(|f| f.side)
                && alike(cats, p, r)
                && alike(cats, q, s)
        }
        _ => false,
    }
}

/// A set of shapes that can be searched with variables on either side.
#[derive(Default)]
struct Shapes {
    all: FxHashSet<Cat>,
    open: Vec<Cat>,
}

impl Shapes {
    fn insert(&mut self, cats: &Categories, shape: Cat) -> bool {
        let new = self.all.insert(shape);
        if new && cats.has(shape, has::VARIABLE) {
            self.open.push(shape);
        }
        new
    }

    fn like(&self, cats: &Categories, shape: Cat) -> impl Iterator<Item = Cat> {
        let open = cats.has(shape, has::VARIABLE);
        // A shape without variables can only be like itself, or like one with some.
        let all = self.all.iter().take_while(move |_| open);
        let scanned = all.chain(self.open.iter().take_while(move |_| !open));
        self.all
            .get(&shape)
            .into_iter()
            .chain(scanned.filter(move |&&other| alike(cats, shape, other)))
            .copied()
    }
}

/// The constituents of an `ab` grammar.
pub struct Applicative<'a> {
    cats: &'a Categories,
    derivable: Shapes,
    useful: FxHashSet<Cat>,
    /// A variable can come out on top, and then be any functor at all.
    boundless: bool,
}

impl<'a> Applicative<'a> {
    pub fn new(cats: &'a Categories, entries: &[Cat], goals: &[Cat]) -> Applicative<'a> {
        let mut this = Applicative {
            cats,
            derivable: Shapes::default(),
            useful: FxHashSet::default(),
            boundless: false,
        };
        let givers = this.find_derivable(entries);
        this.find_useful(goals, &givers);
        this
    }

    /// Works up from the entries. Gives, for each result, the functors that can give it.
    fn find_derivable(&mut self, entries: &[Cat]) -> FxHashMap<Cat, Vec<Cat>> {
        let cats = self.cats;
        let mut givers: FxHashMap<Cat, Vec<Cat>> = FxHashMap::default();
        let shapes =
            entries.iter().filter(|&&cat| !cats.is_coordinator(cat)).map(|&cat| cats.shape(cat));
        let mut waiting: Vec<Cat> =
            shapes.filter(|&shape| self.derivable.insert(cats, shape)).collect();
        let mut moved = true;
        while std::mem::take(&mut moved) {
            for shape in std::mem::take(&mut waiting) {
                self.boundless |= matches!(cats.node(shape), Node::Var(_));
                match cats.functor(shape).filter(|_| !self.is_identity(shape)) {
                    Some(f) if self.derives(f.arg) => {
                        givers.entry(f.result).or_default().push(shape);
                        if self.derivable.insert(cats, f.result) {
                            waiting.push(f.result);
                        }
                        moved = true;
                    }
                    Some(_) => waiting.push(shape),
                    None => {}
                }
            }
        }
        givers
    }

    /// Works down from the goals.
    fn find_useful(&mut self, goals: &[Cat], givers: &FxHashMap<Cat, Vec<Cat>>) {
        let cats = self.cats;
        let mut wanted: Vec<Cat> = goals.iter().map(|&goal| cats.shape(goal)).collect();
        let mut asked = FxHashSet::default();
        let mut found = Vec::new();
        while let Some(shape) = wanted.pop() {
            if !asked.insert(shape) {
                continue;
            }
            if let Node::Product(a, b) = cats.node(shape)
                && self.derives(a)
                && self.derives(b)
            {
                wanted.extend([a, b]);
            }
            found.extend(self.derivable.like(cats, shape));
            if self.derives(shape) {
                found.extend(self.derivable.open.iter().filter(|&&open| self.is_identity(open)));
            }
            while let Some(useful) = found.pop() {
                if !self.useful.insert(useful) {
                    continue;
                }
                for &giver in givers.get(&useful).into_iter().flatten() {
                    found.push(giver);
                    wanted.extend(cats.functor(giver).map(|f| f.arg));
                }
            }
        }
    }

    /// `?X/?X` derives nothing that was not there before.
    fn is_identity(&self, shape: Cat) -> bool {
        self.cats
            .functor(shape)
            .is_some_and(|f| f.result == f.arg && matches!(self.cats.node(f.arg), Node::Var(_)))
    }

    fn derives(&self, shape: Cat) -> bool {
        self.derivable.like(self.cats, shape).next().is_some()
            || matches!(self.cats.node(shape), Node::Product(a, b) if self.derives(a) && self.derives(b))
    }

    /// The innermost part of an argument that nothing derives.
    fn lack(&self, arg: Cat) -> Option<Cat> {
        match self.cats.node(self.cats.shape(arg)) {
            _ if self.derives(self.cats.shape(arg)) => None,
            Node::Product(..) => {
                self.cats.parts(arg).and_then(|(a, b)| self.lack(a).or(self.lack(b)))
            }
            _ => Some(arg),
        }
    }

    pub fn obstacle(&self, entry: Cat) -> Option<Obstacle> {
        let shape = self.cats.shape(entry);
        if self.boundless || shape == Cat::COORDINATOR || self.useful.contains(&shape) {
            return None;
        }
        let lack = self.cats.spine(entry).find_map(|f| self.lack(f.arg));
        Some(lack.map_or(Obstacle::Unwanted(self.cats.target(entry)), Obstacle::Lacks))
    }
}

/// The atoms of a category by the part they play in a proof.
#[derive(Default)]
pub struct Roles {
    /// What it gives once it has its arguments.
    pub gives: Vec<Cat>,
    /// What it hands to its own arguments as hypotheses.
    lends: Vec<Cat>,
    needs: Vec<Cat>,
}

impl Roles {
    pub fn of(cats: &Categories, cat: Cat) -> Roles {
        let mut roles = Roles::default();
        roles.add(cats, cats.shape(cat), true, true);
        roles
    }

    fn add(&mut self, cats: &Categories, cat: Cat, given: bool, outermost: bool) {
        match cats.node(cat) {
            Node::Fun(f) => {
                self.add(cats, f.result, given, outermost);
                self.add(cats, f.arg, !given, false);
            }
            Node::Product(a, b) => {
                [a, b].into_iter().for_each(|half| self.add(cats, half, given, outermost))
            }
            Node::Marked(_, inner) => self.add(cats, inner, given, outermost),
            Node::Atom(..) if !given => self.needs.push(cat),
            Node::Atom(..) if outermost => self.gives.push(cat),
            Node::Atom(..) => self.lends.push(cat),
            _ => {}
        }
    }

    pub fn needs(&self, atom: Cat) -> bool {
        self.needs.contains(&atom)
    }
}

/// Whether each variable of `cat` is a `$` that the result takes over from an argument, as in
/// `(s$\s$)/s$`. Such a stack neither makes up an argument nor swallows one.
fn only_passes_stacks_on(cats: &Categories, cat: Cat) -> bool {
    let own = |cat| cats.spine(cat).find_map(|f| cats.stack(f));
    let Some(stack) = own(cat) else { return false };
    let mut is_only = true;
    cats.walk(cat, &mut |part| {
        is_only &= !matches!(cats.node(part), Node::Var(var) if var != stack)
    });
    is_only && cats.spine(cat).any(|f| own(f.arg) == Some(stack))
}

/// The obstacle of each entry in a calculus that may reorder or assume. `rules` act as further entries.
fn by_atoms(
    cats: &Categories,
    entries: &[Cat],
    rules: &[Cat],
    goals: &[Cat],
) -> Vec<Option<Obstacle>> {
    let is_open = |&cat: &Cat| cats.has(cat, has::VARIABLE);
    let can_be_anything = |cat: &Cat| is_open(cat) && !only_passes_stacks_on(cats, *cat);
    if goals.iter().any(is_open) || entries.iter().chain(rules).any(can_be_anything) {
        return vec![None; entries.len()];
    }
    let roles: Vec<Roles> = entries.iter().chain(rules).map(|&cat| Roles::of(cats, cat)).collect();
    let mut goal = Roles::default();
    for &cat in goals.iter() {
        goal.add(cats, cats.shape(cat), false, false);
    }
    let mut available: FxHashSet<Cat> =
        roles.iter().chain([&goal]).flat_map(|roles| &roles.lends).copied().collect();
    let mut wanted: FxHashSet<Cat> = goal.needs.into_iter().collect();
    let lack = |roles: &Roles, available: &FxHashSet<Cat>| {
        roles.needs.iter().copied().find(|atom| !available.contains(atom))
    };
    // A functor inside a product that is given takes its arguments later, so its other half comes first.
    available
        .extend(roles.iter().filter(|roles| roles.gives.len() > 1).flat_map(|roles| &roles.gives));
    let mut known = None;
    while known != Some(available.len() + wanted.len()) {
        known = Some(available.len() + wanted.len());
        for roles in &roles {
            if lack(roles, &available).is_none() {
                available.extend(&roles.gives);
                if roles.gives.iter().any(|atom| wanted.contains(atom)) {
                    wanted.extend(&roles.needs);
                }
            }
        }
    }
    let obstacle = |roles: &Roles| {
        let unwanted =
            roles.gives.first().filter(|_| !roles.gives.iter().any(|atom| wanted.contains(atom)));
        lack(roles, &available)
            .map(Obstacle::Lacks)
            .or(unwanted.map(|&atom| Obstacle::Unwanted(atom)))
    };
    roles[..entries.len()].iter().map(obstacle).collect()
}
