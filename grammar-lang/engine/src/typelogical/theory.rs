//! What follows from a grammar's postulates for one sentence.
//!
//! Three things are worked out, so that no user has to state them: which postulates can apply at all,
//! whether they come to no more than the ready-made forms, and which pairs of words they can swap.

use crate::lambek::links::{Link, Links};
use crate::table::{Table, ids};
use cgc_core::internal::Grammar;
use cgc_core::internal::category::{Atom, Cat, Categories, Functor, Node, Side};
use cgc_core::internal::typelogical::{Connective, GAP, INFIX, Ready, Sign, SignId};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::sync::Arc;

ids! {
    pub struct ModeId;
}

pub const PLAIN: ModeId = ModeId(0);
/// It joins a quantifier to its context, where a proof has only assumed that.
const SCOPE: ModeId = ModeId(1);

/// What structures are made of, besides words.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Joint {
    Pair(ModeId),
    Bracket(ModeId),
    Constant(Atom),
}

#[derive(Clone, PartialEq)]
pub enum Pattern {
    /// A variable. They are numbered as the left side has them.
    Part(usize),
    Constant(Atom),
    Pair(ModeId, Box<[Pattern; 2]>),
    Bracket(ModeId, Box<Pattern>),
}

const A: Pattern = Pattern::Part(0);
const B: Pattern = Pattern::Part(1);
const C: Pattern = Pattern::Part(2);

fn pair(mode: ModeId, left: Pattern, right: Pattern) -> Pattern {
    Pattern::Pair(mode, Box::new([left, right]))
}

fn regrouping(mode: ModeId) -> [[Pattern; 2]; 2] {
    let left = pair(mode, pair(mode, A, B), C);
    let right = pair(mode, A, pair(mode, B, C));
    [[left.clone(), right.clone()], [right, left]]
}

/// The first two are enough where `mode` is associative.
fn moving(mode: ModeId, gap: ModeId) -> [[Pattern; 2]; 4] {
    let gap = |part| Pattern::Bracket(gap, Box::new(part));
    let pair = |left, right| pair(mode, left, right);
    [
        [pair(gap(A), B), pair(B, gap(A))],
        [pair(A, gap(B)), pair(gap(B), A)],
        [pair(pair(A, gap(B)), C), pair(pair(A, C), gap(B))],
        [pair(A, pair(B, gap(C))), pair(pair(A, B), gap(C))],
    ]
}

fn infixing(mode: ModeId, infix: ModeId) -> [[Pattern; 2]; 2] {
    let outside = pair(infix, pair(mode, A, B), C);
    [
        [outside.clone(), pair(mode, pair(infix, A, C), B)],
        [outside, pair(mode, A, pair(infix, B, C))],
    ]
}

/// The way down to a variable: each joint, with the side that is taken at a pair.
type Path = Vec<(Joint, Side)>;

impl Pattern {
    fn joints(&self, found: &mut BTreeSet<Joint>) {
        match self {
            Pattern::Part(_) => {}
            Pattern::Constant(atom) => _ = found.insert(Joint::Constant(*atom)),
            Pattern::Bracket(mode, inner) => {
                found.insert(Joint::Bracket(*mode));
                inner.joints(found);
            }
            Pattern::Pair(mode, parts) => {
                found.insert(Joint::Pair(*mode));
                parts.iter().for_each(|part| part.joints(found));
            }
        }
    }

    /// Its variables from left to right, each with its path.
    fn paths(&self) -> Vec<(usize, Path)> {
        let under = |step, inner: &Pattern| {
            inner.paths().into_iter().map(move |(var, path)| (var, [vec![step], path].concat()))
        };
        match self {
            Pattern::Part(var) => vec![(*var, Path::new())],
            Pattern::Constant(_) => Vec::new(),
            Pattern::Bracket(mode, inner) => {
                under((Joint::Bracket(*mode), Side::Left), inner).collect()
            }
            Pattern::Pair(mode, parts) => {
                let joint = Joint::Pair(*mode);
                under((joint, Side::Left), &parts[0])
                    .chain(under((joint, Side::Right), &parts[1]))
                    .collect()
            }
        }
    }

    /// Its variables, if it is a list in `mode` of nothing else, apart from those in one of `gaps`.
    fn list(&self, mode: ModeId, gaps: &[ModeId]) -> Option<Vec<usize>> {
        match self {
            Pattern::Part(var) => Some(vec![*var]),
            Pattern::Bracket(own, inner)
                if gaps.contains(own) && matches!(**inner, Pattern::Part(_)) =>
            {
                Some(Vec::new())
            }
            Pattern::Pair(own, parts) if *own == mode => {
                Some([parts[0].list(mode, gaps)?, parts[1].list(mode, gaps)?].concat())
            }
            _ => None,
        }
    }
}

/// A set of the steps of paths. Steps may share a bit, which only makes more swaps seem possible.
pub type Labels = u128;

/// What one postulate can do to the path between two words.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Effect {
    needs: Labels,
    adds: Labels,
    swaps: bool,
}

pub struct Rewrite {
    pub name: Arc<str>,
    /// Its place among the grammar's postulates, unless it is ready-made.
    pub number: Option<usize>,
    pub sides: [Pattern; 2],
    joints: [BTreeSet<Joint>; 2],
    effects: Vec<Effect>,
}

#[derive(Clone)]
pub struct Modes {
    names: Table<ModeId, Arc<str>>,
    /// Their postulates are left out: structures are kept as lists in these modes.
    associative: Vec<ModeId>,
}

impl Modes {
    pub fn named(&mut self, name: &str) -> ModeId {
        self.names
            .ids()
            .find(|&id| &*self.names[id] == name)
            .unwrap_or_else(|| self.names.push(name.into()))
    }

    /// That of the outermost connective of `cat`.
    pub fn of(&mut self, cats: &Categories, cat: Cat) -> ModeId {
        match cats.sign_of(cat) {
            None => PLAIN,
            Some(Sign { connective: Connective::Scope | Connective::InPlace, .. }) => SCOPE,
            Some(sign) => self.named(&sign.name),
        }
    }

    pub fn is_associative(&self, mode: ModeId) -> bool {
        self.associative.contains(&mode)
    }

    pub fn written(&self, joint: Joint, grammar: &Grammar) -> String {
        match joint {
            Joint::Pair(mode) => Sign::new(Connective::Moded, &self.names[mode]).written(None),
            Joint::Bracket(mode) => Sign::new(Connective::Diamond, &self.names[mode]).written(None),
            Joint::Constant(atom) => grammar.signature.atom(atom).into(),
        }
    }

    pub fn label(&self, joint: Joint, side: Side) -> Labels {
        let bit = |mode: ModeId, kind: u32| -> Labels { 1 << ((3 * mode.0 + kind) % Labels::BITS) };
        match joint {
            Joint::Pair(mode) if self.is_associative(mode) => bit(mode, 0) | bit(mode, 1),
            Joint::Pair(mode) => bit(mode, side as u32),
            Joint::Bracket(mode) => bit(mode, 2),
            Joint::Constant(_) => 0,
        }
    }

    fn pattern(&mut self, cats: &Categories, cat: Cat, variables: &mut Vec<u32>) -> Pattern {
        let mode = self.of(cats, cat);
        let inner = if let Node::Marked(_, inner) = cats.node(cat) { inner } else { cat };
        match (cats.node(cat), cats.parts(inner)) {
            (Node::Var(var), _) => {
                if !variables.contains(&var) {
                    variables.push(var);
                }
                Pattern::Part(variables.iter().take_while(|&&own| own != var).count())
            }
            (Node::Atom(atom, _), _) => Pattern::Constant(atom),
            (_, Some((left, right))) if cats.under(Connective::Diamond, cat).is_none() => pair(
                mode,
                self.pattern(cats, left, variables),
                self.pattern(cats, right, variables),
            ),
            _ => Pattern::Bracket(mode, Box::new(self.pattern(cats, inner, variables))),
        }
    }

    fn effects(&self, sides: &[Pattern; 2]) -> Vec<Effect> {
        let labels = |path: &[(Joint, Side)]| {
            path.iter().fold(0, |all, &(joint, side)| all | self.label(joint, side))
        };
        let between = |first: &Path, second: &Path| {
            let shared = first.iter().zip(second).take_while(|(a, b)| a == b).count();
            labels(&first[shared..]) | labels(&second[shared..])
        };
        let [before, after] = sides.each_ref().map(Pattern::paths);
        let place = |var| after.iter().take_while(|(own, _)| *own != var).count();
        let mut effects = Vec::new();
        for (at, (var, path)) in before.iter().enumerate() {
            let moved = &after[place(*var)].1;
            effects.push(Effect { needs: labels(path), adds: labels(moved), swaps: false });
            for (later, other) in &before[at + 1..] {
                let adds = between(moved, &after[place(*later)].1);
                effects.push(Effect {
                    needs: between(path, other),
                    adds,
                    swaps: place(*later) < place(*var),
                });
            }
        }
        effects
    }
}

/// Those of a grammar, with its ready-made forms spelled out.
pub struct Postulates {
    modes: Modes,
    rewrites: Vec<Arc<Rewrite>>,
    /// The numbers of those that make a mode associative, and that mode.
    regroupings: Vec<(usize, ModeId)>,
    external: Option<Vec<Joint>>,
}

impl Postulates {
    pub fn of(grammar: &Grammar) -> Postulates {
        let structure = &grammar.settings.structure;
        let mut modes =
            Modes { names: vec!["".into(), "↑".into()].into(), associative: Vec::new() };
        let mut all: Vec<(Arc<str>, Option<usize>, [Pattern; 2])> = Vec::new();
        for (number, postulate) in structure.postulates.iter().enumerate() {
            let Some((to, from)) = grammar.cats.parts(postulate.rule) else { continue };
            let variables = &mut Vec::new();
            all.push((
                postulate.name.clone(),
                Some(number),
                [from, to].map(|side| modes.pattern(&grammar.cats, side, variables)),
            ));
        }
        let is_stated = |sides: &[Pattern; 2]| all.iter().any(|(.., own)| own == sides);
        let is_associative = |&mode: &ModeId| {
            (mode == PLAIN && structure.has(Ready::Associative))
                || regrouping(mode).iter().all(is_stated)
        };
        modes.associative = modes.names.ids().filter(is_associative).collect();
        let mut regroupings = Vec::new();
        for &mode in &modes.associative {
            let own = all.extract_if(.., |(.., sides)| regrouping(mode).contains(sides));
            regroupings.extend(own.filter_map(|(_, number, _)| Some((number?, mode))));
        }
        if structure.has(Ready::Gaps) {
            let needed = if modes.is_associative(PLAIN) { 2 } else { 4 };
            all.extend(
                moving(PLAIN, modes.named(GAP))
                    .into_iter()
                    .take(needed)
                    .map(|sides| (GAP.into(), None, sides)),
            );
        }
        if structure.has(Ready::Infixes) {
            all.extend(
                infixing(PLAIN, modes.named(INFIX)).map(|sides| (INFIX.into(), None, sides)),
            );
        }
        let mut joint = |sign: &Sign| match (sign.connective, modes.named(&sign.name)) {
            (Connective::Diamond, mode) => Joint::Bracket(mode),
            (_, mode) => Joint::Pair(mode),
        };
        let external =
            structure.external.as_ref().map(|signs| signs.iter().map(&mut joint).collect());
        let rewrite = |(name, number, sides): (_, _, [Pattern; 2])| {
            let mut joints = [BTreeSet::new(), BTreeSet::new()];
            sides.iter().zip(&mut joints).for_each(|(side, found)| side.joints(found));
            Arc::new(Rewrite { name, number, effects: modes.effects(&sides), sides, joints })
        };
        Postulates {
            rewrites: all.into_iter().map(rewrite).collect(),
            modes,
            regroupings,
            external,
        }
    }
}

/// The postulates that can apply to what some categories build.
pub struct Theory {
    pub modes: Modes,
    pub rewrites: Vec<Arc<Rewrite>>,
    external: Option<Vec<Joint>>,
    /// All that its structures can have, and of those what the categories can put above a word.
    joints: BTreeSet<Joint>,
    over_words: BTreeSet<Joint>,
    effects: Vec<Effect>,
    swapping: FxHashMap<Labels, bool>,
}

impl Theory {
    pub fn new(postulates: &Postulates, cats: &Categories, own: &[(Cat, bool)]) -> Theory {
        let (rewrites, joints, over_words, effects, swapping) = Default::default();
        let external = postulates.external.clone();
        let mut theory = Theory {
            modes: postulates.modes.clone(),
            rewrites,
            external,
            joints,
            over_words,
            effects,
            swapping,
        };
        own.iter().for_each(|&(cat, _)| theory.add_joints(cats, cat));
        theory.joints.extend(&theory.over_words);
        let mut waiting = postulates.rewrites.clone();
        while let Some(at) =
            waiting.iter().position(|rewrite| rewrite.joints[0].is_subset(&theory.joints))
        {
            let rewrite = waiting.remove(at);
            theory.joints.extend(&rewrite.joints[1]);
            theory.effects.extend(&rewrite.effects);
            theory.rewrites.push(rewrite);
        }
        theory.effects.sort_unstable();
        theory.effects.dedup();
        theory
    }

    fn add_joints(&mut self, cats: &Categories, cat: Cat) {
        let mode = self.modes.of(cats, cat);
        let mut inner = cat;
        if let Node::Marked(sign, marked) = cats.node(cat) {
            if cats.sign(sign).connective != Connective::Moded {
                self.over_words.insert(Joint::Bracket(mode));
                return self.add_joints(cats, marked);
            }
            inner = marked;
        }
        let Some((first, mut second)) = cats.parts(inner) else { return };
        self.over_words.insert(Joint::Pair(mode));
        // The bracket of a key that is an argument holds a hypothesis alone.
        if let Some((_, locked)) = cats.key(second).filter(|_| cats.functor(cat).is_some()) {
            self.joints.insert(Joint::Bracket(self.modes.of(cats, second)));
            second = locked;
        }
        self.add_joints(cats, first);
        self.add_joints(cats, second);
    }

    pub fn is_external(&self, joint: Joint) -> bool {
        !matches!(joint, Joint::Constant(_))
            && self.external.as_ref().is_none_or(|all| all.contains(&joint))
    }

    pub fn heeds(&self, joint: Joint) -> bool {
        self.rewrites.iter().any(|rewrite| rewrite.joints[0].contains(&joint))
    }

    /// False only if no rewriting, in any context, swaps two words whose path has these `labels`.
    pub fn can_swap(&mut self, labels: Labels) -> bool {
        let effects = &self.effects;
        *self.swapping.entry(labels).or_insert_with(|| {
            let mut reached = labels;
            while let Some(effect) = effects.iter().find(|each| {
                each.needs & !reached == 0 && (each.swaps || each.adds & !reached != 0)
            }) {
                if effect.swaps {
                    return true;
                }
                reached |= effect.adds;
            }
            false
        })
    }

    pub fn can_move_words(&mut self) -> bool {
        let each = self
            .over_words
            .iter()
            .flat_map(|&joint| [Side::Left, Side::Right].map(|side| self.modes.label(joint, side)));
        self.can_swap(each.fold(0, |all, label| all | label))
    }

    fn has_all(&self, wanted: &[[Pattern; 2]]) -> bool {
        wanted.iter().all(|sides| self.rewrites.iter().any(|rewrite| rewrite.sides == *sides))
    }

    /// How the prover of L is to treat each slash of `own`, if that is all that the postulates come to.
    pub fn links(&mut self, cats: &Categories, own: &[(Cat, bool)]) -> Option<Links> {
        let all: Vec<ModeId> = self.modes.names.ids().collect();
        let mut free = self
            .modes
            .associative
            .iter()
            .copied()
            .filter(|&mode| self.joints.contains(&Joint::Pair(mode)));
        let (free, None) = (free.next(), free.next()) else { return None };
        let those = |test: &dyn Fn(ModeId, ModeId) -> bool| {
            Vec::from_iter(
                all.iter()
                    .copied()
                    .filter(|&mode| free.is_some_and(|free| free != mode && test(free, mode))),
            )
        };
        let infixes = those(&|free, mode| self.has_all(&infixing(free, mode)));
        let gaps = Vec::from_iter(
            all.iter()
                .copied()
                .filter(|&mode| free.is_some_and(|free| self.has_all(&moving(free, mode)[..2]))),
        );
        let is_known = |rewrite: &Arc<Rewrite>| {
            free.is_some_and(|free| {
                let [before, after] = rewrite.sides.each_ref().map(|side| side.list(free, &gaps));
                let moves_a_gap = before.is_some()
                    && before == after
                    && rewrite.joints[0] == rewrite.joints[1]
                    && rewrite.joints[0].len() <= 2;
                moves_a_gap
                    || infixes.iter().any(|&infix| infixing(free, infix).contains(&rewrite.sides))
            })
        };
        let may_remain = |&joint: &Joint| joint == Joint::Pair(SCOPE) || self.is_external(joint);
        if !self.rewrites.iter().all(is_known) || !self.over_words.iter().all(may_remain) {
            return None;
        }
        let mut links = Links {
            plain: if free == Some(PLAIN) { Link::Free } else { Link::Tight },
            signed: Vec::new(),
        };
        for sign in SignId::below(cats.sign_count()).map(|sign| cats.sign(sign)) {
            let mode = all.iter().copied().find(|&mode| self.modes.names[mode] == sign.name);
            links.signed.push(match sign.connective {
                Connective::Scope => Link::Scope,
                Connective::Diamond if mode.is_some_and(|mode| gaps.contains(&mode)) => Link::Free,
                Connective::Moded if mode.is_some() && mode == free => Link::Free,
                Connective::Moded if mode.is_some_and(|mode| infixes.contains(&mode)) => {
                    Link::Infix
                }
                _ => Link::Tight,
            });
        }
        let mut survey = Survey { cats, links: &links, has_product: false, has_tight: false };
        let is_fit = own.iter().all(|&(cat, is_given)| survey.admits(cat, is_given));
        (is_fit && !(survey.has_product && (survey.has_tight || links.plain != Link::Free)))
            .then_some(links)
    }
}

/// Finds whether categories have only what the prover of L knows.
struct Survey<'a> {
    cats: &'a Categories,
    links: &'a Links,
    has_product: bool,
    has_tight: bool,
}

impl Survey<'_> {
    fn admits(&mut self, cat: Cat, is_given: bool) -> bool {
        match self.cats.node(cat) {
            Node::Product(first, second) => {
                self.has_product = true;
                self.admits(first, is_given) && self.admits(second, is_given)
            }
            Node::Fun(f) => self.admits_argument(f, is_given) && self.admits(f.result, is_given),
            Node::Marked(..) => false,
            Node::Atom(..) | Node::Var(_) | Node::Coordinator(_) | Node::Hole(_) => true,
        }
    }

    fn admits_argument(&mut self, f: Functor, is_given: bool) -> bool {
        let link = self.links.of(f);
        self.has_tight |= link == Link::Tight;
        match (link, self.cats.key(f.arg)) {
            (Link::Scope, _) => {
                let context = self.cats.functor(f.arg).filter(|_| is_given);
                context
                    .is_some_and(|own| self.admits(own.arg, true) && self.admits(own.result, false))
            }
            _ if self.cats.connective(f).is_some_and(|own| own != Connective::Moded) => false,
            (Link::Infix, _) if f.side == Side::Right => false,
            (_, Some((diamond, inner))) => {
                (link == Link::Free || !self.links.moves(diamond)) && self.admits(inner, !is_given)
            }
            // No other `□` is admitted, so a seal that is wanted has only the proofs of what it holds.
            (_, None) => self
                .admits(self.cats.sealed(f.arg).filter(|_| is_given).unwrap_or(f.arg), !is_given),
        }
    }
}

/// The numbers of the postulates that nothing built from `cats` can use, each with a sign that it lacks.
pub fn idle(grammar: &Grammar, cats: &[Cat]) -> Vec<(usize, String)> {
    let postulates = Postulates::of(grammar);
    let mut own = Vec::from_iter(cats.iter().map(|&cat| (cat, true)));
    own.extend(cats.iter().flat_map(|&cat| grammar.cats.clauses(cat)).map(|clause| (clause, true)));
    // A coordinator takes its conjuncts in the plain mode.
    let mut table = grammar.cats.clone();
    if cats.iter().any(|&cat| table.is_coordinator(cat)) {
        let any = table.intern(Node::Var(0));
        own.push((table.fun(any, Side::Left, any), true));
    }
    let theory = Theory::new(&postulates, &table, &own);
    let written = postulates
        .rewrites
        .iter()
        .filter_map(|rewrite| Some((rewrite.number?, rewrite.joints[0].clone())));
    let regroupings =
        postulates.regroupings.iter().map(|&(number, mode)| (number, [Joint::Pair(mode)].into()));
    let lacking = |(number, needed): (usize, BTreeSet<Joint>)| {
        Some((number, theory.modes.written(*needed.difference(&theory.joints).next()?, grammar)))
    };
    written.chain(regroupings).filter_map(lacking).collect()
}
