//! Comparing terms under `equivalence logical`.
//!
//! A term is first made flat: all that `&` joins, with every `exists` among it, becomes one
//! [`Formula::Block`] of variables and conjuncts. Two blocks are the same if some renaming of the
//! variables makes their conjuncts the same set. That is graph isomorphism, and each block gets a
//! canonical text in the usual way:
//!
//! 1. Variables are *coloured* by the conjuncts that they are in, again and again, until no class
//!    of one colour splits any more. In the forms of real sentences that tells all apart.
//! 2. If a class is left, each of its variables in turn is given a colour of its own, and the least
//!    text wins. A variable that merely mirrors an earlier one is skipped.

use super::print::word;
use super::{Form, Op, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::fmt::Write;
use std::sync::Arc;

#[derive(Clone)]
enum Formula {
    Variable(u32),
    Constant(Arc<str>),
    Lambda(u32, Box<Formula>),
    Applied(Box<[Formula; 2]>),
    /// `exists` over a conjunction. Without conjuncts it is `true`.
    Block(Vec<u32>, Vec<Formula>),
    Either(Vec<Formula>),
}

/// What a variable is called in a text: the depth of its binder, and what tells it from the others there.
#[derive(Clone, Copy)]
struct Name(usize, u64);

/// A variable that is not here goes by its number.
type Names = FxHashMap<u32, Name>;

/// In place of a colour: the variable whose surroundings are being looked at.
const IN_HAND: u64 = u64::MAX - 1;

impl Term {
    /// As [`key`](Self::key), and also without the order, brackets and repeats of `&` and `|`, without
    /// `& true`, and wherever an `exists` stands among conjuncts.
    pub fn logical_key(&self) -> String {
        Formula::of(&self.contracted()).text(&mut Names::default(), 0)
    }

    /// The two operands, if it is `op` or a coordinator's word for it.
    pub(super) fn joined_by(&self, op: Op) -> Option<[&Term; 2]> {
        let Form::App(start, second) = self.form() else { return None };
        let Form::App(head, first) = start.form() else { return None };
        let is_op = match head.form() {
            Form::Op(own) => *own == op,
            Form::Conjunction(name) | Form::Const(name) => **name == *word(op),
            _ => false,
        };
        is_op.then_some([first, second])
    }

    /// The variable and the body, if it is `exists x. body`.
    pub(super) fn as_existential(&self) -> Option<(u32, &Term)> {
        let Form::App(head, scope) = self.form() else { return None };
        match (head.form(), scope.form()) {
            (Form::Op(Op::Exists), Form::Lam(var, body)) => Some((*var, body)),
            _ => None,
        }
    }

    /// Adds what `&` and `exists` join in it. `true` is no conjunct.
    pub fn gather_conjuncts<'a>(&'a self, variables: &mut Vec<u32>, conjuncts: &mut Vec<&'a Term>) {
        if let Some(operands) = self.joined_by(Op::And) {
            for operand in operands {
                operand.gather_conjuncts(variables, conjuncts);
            }
        } else if let Some((var, body)) = self.as_existential() {
            variables.push(var);
            body.gather_conjuncts(variables, conjuncts);
        } else if !matches!(self.form(), Form::Const(name) if &**name == "true") {
            conjuncts.push(self);
        }
    }
}

/// A hash of the two, in which each bit depends on all of theirs.
fn mixed(first: u64, second: u64) -> u64 {
    let product =
        u128::from(first ^ 0x243f_6a88_85a3_08d3) * u128::from(second ^ 0x9e37_79b9_7f4a_7c15);
    product as u64 ^ (product >> 64) as u64
}

impl Formula {
    fn of(term: &Term) -> Formula {
        let mut variables = Vec::new();
        let mut conjuncts = Vec::new();
        term.gather_conjuncts(&mut variables, &mut conjuncts);
        if !matches!(conjuncts[..], [only] if std::ptr::eq(only, term)) {
            return Formula::block(variables, conjuncts.into_iter().map(Formula::of));
        }
        if let Some(operands) = term.joined_by(Op::Or) {
            let each = operands.map(Formula::of).into_iter().flat_map(|operand| match operand {
                Formula::Either(inner) => inner,
                other => vec![other],
            });
            return Formula::unless_alone(without_repeats(each.collect()), Formula::Either);
        }
        match term.form() {
            Form::Var(var) => Formula::Variable(*var),
            Form::Const(name) | Form::Conjunction(name) => Formula::Constant(name.clone()),
            Form::Op(op) => Formula::Constant(word(*op).into()),
            Form::App(function, argument) => {
                Formula::Applied([function, argument].map(Formula::of).into())
            }
            // Without its `& true`, a body may be open to η again.
            Form::Lam(var, body) => match Formula::of(body) {
                Formula::Applied(parts)
                    if matches!(parts[1], Formula::Variable(last) if last == *var)
                        && !parts[0].mentions(*var) =>
                {
                    let [function, _] = *parts;
                    function
                }
                body => Formula::Lambda(*var, body.into()),
            },
        }
    }

    fn unless_alone(
        mut parts: Vec<Formula>,
        join: impl FnOnce(Vec<Formula>) -> Formula,
    ) -> Formula {
        if parts.len() == 1 { parts.remove(0) } else { join(parts) }
    }

    fn block(mut variables: Vec<u32>, parts: impl Iterator<Item = Formula>) -> Formula {
        let mut conjuncts = Vec::new();
        for part in parts {
            // A disjunction of repeats may have become a block.
            match part {
                Formula::Block(inner, more) => {
                    variables.extend(inner);
                    conjuncts.extend(more);
                }
                other => conjuncts.push(other),
            }
        }
        conjuncts = without_repeats(conjuncts);
        loop {
            let mut used = Vec::with_capacity(2 * conjuncts.len());
            conjuncts.iter().for_each(|conjunct| conjunct.each_variable(&mut |var| used.push(var)));
            variables.retain(|var| used.contains(var));
            let Some(copy) = Graph::new(&variables, &conjuncts).repeated_part() else { break };
            conjuncts.retain(|conjunct| !copy.iter().any(|&var| conjunct.mentions(var)));
        }
        if variables.is_empty() {
            return Formula::unless_alone(conjuncts, |all| Formula::Block(Vec::new(), all));
        }
        Formula::Block(variables, conjuncts)
    }

    fn mentions(&self, var: u32) -> bool {
        let mut found = false;
        self.each_variable(&mut |own| found |= own == var);
        found
    }

    fn each_variable(&self, visit: &mut impl FnMut(u32)) {
        match self {
            Formula::Variable(var) => visit(*var),
            Formula::Constant(_) => {}
            Formula::Lambda(_, body) => body.each_variable(visit),
            Formula::Applied(parts) => parts.iter().for_each(|part| part.each_variable(visit)),
            Formula::Block(_, parts) | Formula::Either(parts) => {
                parts.iter().for_each(|part| part.each_variable(visit))
            }
        }
    }

    /// Its canonical text, inside `depth` binders.
    fn text(&self, names: &mut Names, depth: usize) -> String {
        let mut out = String::with_capacity(64);
        self.write(names, depth, &mut out);
        out
    }

    fn write(&self, names: &mut Names, depth: usize, out: &mut String) {
        match self {
            Formula::Variable(var) => {
                _ = match names.get(var) {
                    Some(Name(depth, own)) => write!(out, "#{depth}.{own} "),
                    None => write!(out, "?{var} "),
                }
            }
            Formula::Constant(name) => _ = write!(out, "{}:{name}", name.len()),
            Formula::Lambda(var, body) => {
                names.insert(*var, Name(depth, 0));
                out.push('\\');
                body.write(names, depth + 1, out);
            }
            Formula::Applied(parts) => {
                out.push('@');
                parts.iter().for_each(|part| part.write(names, depth, out));
            }
            Formula::Either(parts) => {
                out.extend(["|(", &sorted_texts(parts, names, depth).concat(), ")"])
            }
            Formula::Block(variables, conjuncts) => {
                out.push_str(&Graph::new(variables, conjuncts).text(names, depth))
            }
        }
    }

    /// A number that formulas with one [text](Self::text) share, and others hardly ever. It is far quicker.
    fn digest(&self, names: &mut Names, depth: usize) -> u64 {
        let of_text = |text: &str| text.bytes().fold(1, |all, byte| mixed(all, byte.into()));
        match self {
            Formula::Variable(var) => match names.get(var) {
                Some(&Name(depth, own)) => mixed(mixed(2, depth as u64), own),
                None => mixed(3, (*var).into()),
            },
            Formula::Constant(name) => of_text(name),
            Formula::Applied(parts) => {
                mixed(parts[0].digest(names, depth), parts[1].digest(names, depth))
            }
            _ => of_text(&self.text(names, depth)),
        }
    }
}

fn sorted_texts<'a>(
    parts: impl IntoIterator<Item = &'a Formula>,
    names: &mut Names,
    depth: usize,
) -> Vec<String> {
    let mut texts: Vec<String> = parts.into_iter().map(|part| part.text(names, depth)).collect();
    texts.sort_unstable();
    texts
}

fn without_repeats(mut parts: Vec<Formula>) -> Vec<Formula> {
    let names = &mut Names::default();
    let mut digests = FxHashSet::default();
    if parts.len() > 1 && !parts.iter().all(|part| digests.insert(part.digest(names, 0))) {
        let mut seen = FxHashSet::default();
        parts.retain(|part| seen.insert(part.text(&mut Names::default(), 0)));
    }
    parts
}

/// A block. Variables are known by their places in it.
struct Graph<'a> {
    variables: &'a [u32],
    conjuncts: &'a [Formula],
    /// By variable, the conjuncts that have it.
    around: Vec<Around>,
}

type Around = SmallVec<[usize; 8]>;
type Colours = Vec<u64>;

fn class_size(colours: &Colours, at: usize) -> usize {
    colours.iter().filter(|&&colour| colour == colours[at]).count()
}

impl<'a> Graph<'a> {
    fn new(variables: &'a [u32], conjuncts: &'a [Formula]) -> Graph<'a> {
        let mut around = vec![Around::new(); variables.len()];
        for (at, conjunct) in conjuncts.iter().enumerate() {
            conjunct.each_variable(&mut |var| {
                for (list, _) in around.iter_mut().zip(variables).filter(|(_, own)| **own == var) {
                    if list.last() != Some(&at) {
                        list.push(at);
                    }
                }
            });
        }
        Graph { variables, conjuncts, around }
    }

    fn uncoloured(&self) -> Colours {
        vec![u64::MAX; self.variables.len()]
    }

    fn refined(&self, mut colours: Colours, names: &mut Names, depth: usize) -> Colours {
        let classes = |colours: &Colours| {
            (0..colours.len()).filter(|&at| !colours[..at].contains(&colours[at])).count()
        };
        while classes(&colours) < colours.len() {
            let name = |at: usize| Name(depth, colours[at]);
            names.extend(self.variables.iter().enumerate().map(|(at, &var)| (var, name(at))));
            let mut next = colours.clone();
            for (at, &var) in
                self.variables.iter().enumerate().filter(|(at, _)| colours[*at] >> 63 == 1)
            {
                names.insert(var, Name(depth, IN_HAND));
                let around =
                    self.around[at].iter().map(|&own| self.conjuncts[own].digest(names, depth + 1));
                // The small numbers are for the variables that have been singled out.
                next[at] = mixed(colours[at], around.fold(0, u64::wrapping_add)) | 1 << 63;
                names.insert(var, name(at));
            }
            if classes(&next) <= classes(&colours) {
                break;
            }
            colours = next;
        }
        colours
    }

    fn text(&self, names: &mut Names, depth: usize) -> String {
        self.least_text(self.uncoloured(), true, names, depth)
    }

    /// The least text for any way to tell the variables apart, or just the first if not `is_thorough`.
    fn least_text(
        &self,
        colours: Colours,
        is_thorough: bool,
        names: &mut Names,
        depth: usize,
    ) -> String {
        let colours = self.refined(colours, names, depth);
        let shared = (0..colours.len()).filter(|&at| class_size(&colours, at) > 1);
        let Some(class) = shared.map(|at| colours[at]).min() else {
            for (&var, own) in self.variables.iter().zip(&colours) {
                let rank = colours.iter().filter(|&other| other < own).count();
                names.insert(var, Name(depth, rank as u64));
            }
            return format!(
                "&{}({})",
                colours.len(),
                sorted_texts(self.conjuncts, names, depth + 1).concat()
            );
        };
        let singled_out = colours.iter().filter(|&&colour| colour >> 63 == 0).count() as u64;
        let mut firsts = Vec::new();
        let mut texts = Vec::new();
        for at in (0..colours.len()).filter(|&at| colours[at] == class) {
            let mut colours = colours.clone();
            colours[at] = singled_out;
            let first = self.least_text(colours.clone(), false, names, depth);
            if !is_thorough {
                return first;
            }
            if !firsts.contains(&first) {
                firsts.push(first);
                texts.push(self.least_text(colours, true, names, depth));
            }
        }
        texts.into_iter().min().unwrap_or_default()
    }

    /// Some variables whose conjuncts say again what those of some others do, as `z` in
    /// `exists y z. p(x, y) & p(x, z)`. A part hangs on variables of which there are fewer alike.
    fn repeated_part(&self) -> Option<Vec<u32>> {
        let colours = self.refined(self.uncoloured(), &mut Names::default(), 0);
        let sizes: Vec<usize> = (0..colours.len()).map(|at| class_size(&colours, at)).collect();
        let mut bounds: Vec<usize> = sizes.iter().copied().filter(|&size| size > 1).collect();
        bounds.sort_unstable();
        bounds.dedup();
        for least in bounds.into_iter().rev() {
            let mut left: Vec<usize> = (0..sizes.len()).filter(|&at| sizes[at] >= least).collect();
            let mut seen = FxHashSet::default();
            while let Some(first) = left.pop() {
                let mut members = vec![first];
                let mut conjuncts = self.around[first].clone();
                while let Some(at) = left
                    .iter()
                    .position(|&var| self.around[var].iter().any(|own| conjuncts.contains(own)))
                {
                    conjuncts.extend_from_slice(&self.around[left[at]]);
                    members.push(left.swap_remove(at));
                }
                conjuncts.sort_unstable();
                conjuncts.dedup();
                let members: Vec<u32> = members.into_iter().map(|at| self.variables[at]).collect();
                let conjuncts: Vec<Formula> =
                    conjuncts.into_iter().map(|at| self.conjuncts[at].clone()).collect();
                if !seen.insert(Graph::new(&members, &conjuncts).text(&mut Names::default(), 0)) {
                    return Some(members);
                }
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Dialect, normalise, parse};
    use fastrand::Rng;
    use std::collections::BTreeSet;

    fn key(text: &str) -> String {
        normalise(&parse(text, Dialect::Cgc).unwrap().term).unwrap().logical_key()
    }

    #[test]
    fn order_brackets_repeats_and_the_place_of_exists_make_no_difference() {
        let same = [
            ("a & (b & c)", "(c & a) & b & a & true"),
            ("a | (b | a)", "b | a"),
            (r"\x. p(x) & true", "p"),
            ("p(a) & (exists y. q(y) & exists z. r(y, z))", "exists z y. r(y, z) & p(a) & q(y)"),
            ("(exists y. p(y)) & exists z. p(z)", "exists y. p(y)"),
            ("exists x y z. r(x) & p(x, y) & p(x, z)", "exists x y. p(x, y) & r(x)"),
            ("-(exists x. a(x) & b(x))", "-(exists x. b(x) & a(x))"),
        ];
        for (first, second) in same {
            assert_eq!(key(first), key(second), "{first}");
        }
        let different = [
            ("a & (b | c)", "(a & b) | c"),
            ("a -> b", "b -> a"),
            ("exists x. -p(x)", "-(exists x. p(x))"),
            ("exists x. p(x) & q(x)", "exists x y. p(x) & q(y)"),
            (r"\x y. r(x, y) & p(x)", r"\y x. r(x, y) & p(x)"),
            ("all x. exists y. r(x, y)", "exists y. all x. r(x, y)"),
        ];
        for (first, second) in different {
            assert_ne!(key(first), key(second), "{first}");
        }
    }

    type Edges = BTreeSet<(usize, usize)>;

    /// A ring through all the variables keeps any part from being a repeat of another.
    fn written(edges: &Edges, count: usize, random: &mut Rng) -> String {
        let mut names: Vec<String> = (0..count).map(|at| format!("x{at}")).collect();
        random.shuffle(&mut names);
        let mut conjuncts: Vec<String> =
            edges.iter().map(|&(a, b)| format!("r({}, {})", names[a], names[b])).collect();
        random.shuffle(&mut conjuncts);
        random.shuffle(&mut names);
        format!("exists {}. {}", names.join(" "), conjuncts.join(" & "))
    }

    fn permutations(count: usize) -> Vec<Vec<usize>> {
        let Some(last) = count.checked_sub(1) else { return vec![Vec::new()] };
        let inserted = |shorter: Vec<usize>| {
            (0..count).map(move |at| [&shorter[..at], &[last], &shorter[at..]].concat())
        };
        permutations(last).into_iter().flat_map(inserted).collect()
    }

    #[test]
    fn keys_agree_with_trying_all_permutations() {
        let mut alike = 0;
        for seed in 0..1500 {
            let random = &mut Rng::with_seed(seed);
            let count = random.usize(2..6);
            let extra = random.usize(..4);
            let [first, second] = [(); 2].map(|()| {
                let ring = (0..count).map(|at| (at, (at + 1) % count));
                ring.chain((0..extra).map(|_| (random.usize(..count), random.usize(..count))))
                    .collect::<Edges>()
            });
            let moved =
                |to: &Vec<usize>| first.iter().map(|&(a, b)| (to[a], to[b])).collect::<Edges>();
            let is_same = permutations(count).iter().any(|to| moved(to) == second);
            let texts = [&first, &second].map(|edges| written(edges, count, random));
            assert_eq!(key(&texts[0]) == key(&texts[1]), is_same, "{texts:?}");
            alike += usize::from(is_same && first != second);
        }
        assert!(alike > 50, "{alike}");
    }

    #[test]
    fn rings_that_colours_cannot_tell_apart_are_told_apart() {
        let random = &mut Rng::with_seed(1);
        let ring = |from: usize, length: usize| {
            (0..length).map(move |at| (from + at, from + (at + 1) % length))
        };
        let one: Edges = ring(0, 40).collect();
        let two: Edges = ring(0, 19).chain(ring(19, 21)).collect();
        let clique: Edges = (0..100).map(|at| (at / 10, at % 10)).filter(|(a, b)| a != b).collect();
        assert_eq!(key(&written(&two, 40, random)), key(&written(&two, 40, random)));
        assert_ne!(key(&written(&one, 40, random)), key(&written(&two, 40, random)));
        assert_eq!(key(&written(&clique, 10, random)), key(&written(&clique, 10, random)));
    }
}
