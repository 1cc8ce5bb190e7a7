//! Random sentences. Each is grown by application and then disturbed, so about half are accepted.

use crate::category::{EITHER, Tree};
use fastrand::Rng;

/// The longest stack that the reference tries.
const LONGEST_STACK: u32 = 4;

#[derive(Clone, Copy, Default)]
pub struct Mix {
    pub modes: bool,
    pub stacks: bool,
    pub sets: bool,
    pub coordinators: bool,
}

/// A category as it is written. `$` has one number in a category.
#[derive(Clone)]
pub struct Written {
    atom: &'static str,
    number: &'static str,
    has_stack: bool,
    /// The first is taken first.
    slots: Vec<Slot>,
    /// How many of the first slots are a set.
    set: usize,
}

#[derive(Clone)]
struct Slot {
    side: &'static str,
    ability: &'static str,
    mode: &'static str,
    arg: Written,
}

fn atom(atom: &'static str) -> Written {
    Written { atom, number: "", has_stack: false, slots: Vec::new(), set: 0 }
}

pub fn stacked() -> Written {
    Written { has_stack: true, ..atom("s") }
}

impl Written {
    pub fn taking(&self, side: &'static str, arg: &Written) -> Written {
        let slot = Slot { side, ability: "", mode: "", arg: arg.clone() };
        Written { slots: [vec![slot], self.slots.clone()].concat(), ..self.clone() }
    }

    pub fn text(&self) -> String {
        let number =
            if self.number.is_empty() { String::new() } else { format!("[{}]", self.number) };
        let slot = |slot: &Slot| {
            format!("{}{}{}({})", slot.side, slot.ability, slot.mode, slot.arg.text())
        };
        let plain: String = self.slots[self.set..].iter().rev().map(slot).collect();
        let members: Vec<String> = self.slots[..self.set].iter().map(slot).collect();
        let set =
            if self.set > 0 { format!(r"/\{{{}}}", members.join(", ")) } else { String::new() };
        format!("{}{number}{}{plain}{set}", self.atom, if self.has_stack { "$" } else { "" })
    }

    /// With a stack of `length`, whose slots are the variables from 0.
    pub fn tree(&self, length: u32, fresh: &mut u32) -> Tree {
        *fresh += 1;
        let number = match self.number {
            "" if self.atom == "np" => Tree::Var(100 + *fresh),
            number => Tree::Name(number),
        };
        let slots = self.slots.iter().map(|Slot { side, ability, mode, arg }| {
            Tree::Slot(side, ability, Tree::Name(mode).into(), arg.tree(length, fresh).into())
        });
        let stack = (0..length).filter(|_| self.has_stack).map(Tree::Var);
        Tree::Atom(self.atom, number.into()).under(&Vec::from_iter(slots.chain(stack)))
    }

    pub fn lengths(&self) -> std::ops::RangeInclusive<u32> {
        0..=if self.has_stack { LONGEST_STACK } else { 0 }
    }

    /// Each category that this stands for, with the term of a word `w` that has it.
    pub fn instances(&self, w: &str) -> Vec<(Tree, String)> {
        let mut found = Vec::new();
        for length in self.lengths() {
            for order in orders(self.set) {
                let mut ordered = self.clone();
                order
                    .iter()
                    .enumerate()
                    .for_each(|(at, &from)| ordered.slots[at] = self.slots[from].clone());
                let stack: Vec<String> = (0..length).map(|at| format!("z{at}")).collect();
                let place = |at: usize| format!("x{}", order.get(at).unwrap_or(&at));
                let lambdas = (0..self.slots.len()).map(place).chain(stack.clone());
                let passed =
                    |(at, slot): (usize, &Slot)| match (slot.arg.has_stack, slot.arg.slots.len()) {
                        (false, _) => format!("(x{at})"),
                        (true, 0) => format!("(x{at} {})", stack.join(" ")),
                        (true, _) => format!(r"(\y. x{at} y {})", stack.join(" ")),
                    };
                let body: String = self.slots.iter().enumerate().map(passed).collect();
                let term = lambdas.map(|var| format!(r"\{var}. ")).collect::<String>() + w + &body;
                found.push((ordered.tree(length, &mut 0), term));
            }
        }
        found
    }
}

fn orders(size: usize) -> Vec<Vec<usize>> {
    let Some(last) = size.checked_sub(1) else { return vec![Vec::new()] };
    let with_last =
        |order: Vec<usize>| (0..size).map(move |at| [&order[..at], &[last], &order[at..]].concat());
    orders(last).into_iter().flat_map(with_last).collect()
}

/// One of `rules`: its name, its degree and what it is restricted to.
#[derive(Clone)]
pub struct Rule {
    pub name: &'static str,
    pub degree: usize,
    pub over: Option<Written>,
    pub of: Option<Written>,
}

#[derive(Clone)]
pub struct Case {
    /// `None` is a coordinator.
    pub words: Vec<Option<Written>>,
    pub rules: Vec<Rule>,
    /// The direction, what is raised, and to what.
    pub raisings: Vec<(&'static str, Written, Written)>,
    pub changes: Vec<(Written, Written)>,
    pub unmixed: bool,
}

fn pick<T: Clone>(random: &mut Rng, options: &[T]) -> T {
    options[random.usize(..options.len())].clone()
}

fn argument(random: &mut Rng) -> Written {
    let np = Written { number: pick(random, &["", "", "sg", "pl"]), ..atom("np") };
    let options = [np.clone(), np.clone(), np.clone(), atom("n"), atom("s")];
    match random.u32(..6) {
        0 => atom("s").taking(pick(random, &["/", r"\"]), &np),
        _ => pick(random, &options),
    }
}

fn words(random: &mut Rng, mix: Mix, length: usize) -> Vec<Option<Written>> {
    let mut words = vec![Some(atom("s"))];
    while words.len() < length {
        let at = random.usize(..words.len());
        let Some(word) = words[at].clone().filter(|word| !word.has_stack) else { continue };
        let is_clausal = mix.stacks && word.atom == "s";
        let arg = argument(random);
        let parts = match random.u32(..12) {
            0 if mix.coordinators => vec![Some(word.clone()), None, Some(word)],
            1 if is_clausal => {
                let and = stacked().taking(r"\", &stacked()).taking("/", &stacked());
                vec![Some(word.clone()), Some(and), Some(word)]
            }
            2 if is_clausal => vec![Some(stacked().taking("/", &stacked())), Some(word)],
            3 if is_clausal => vec![Some(word), Some(stacked().taking(r"\", &stacked()))],
            4 if mix.stacks && word.atom == "np" && word.slots.is_empty() => {
                let (outer, inner) = pick(random, &[("/", r"\"), (r"\", "/")]);
                words[at] = Some(stacked().taking(outer, &stacked().taking(inner, &word)));
                continue;
            }
            // A gap that two functors share, for substitution.
            5 if word.slots.len() == 1 => {
                let shared = &word.slots[0];
                let main = atom(word.atom).taking(r"\", &arg).taking(shared.side, &shared.arg);
                vec![Some(arg.taking(shared.side, &shared.arg)), Some(main)]
            }
            _ if word.slots.len() > 2 => continue,
            0..=7 => vec![Some(word.taking("/", &arg)), Some(arg)],
            _ => vec![Some(arg.clone()), Some(word.taking(r"\", &arg))],
        };
        words.splice(at..=at, parts);
    }
    words
}

fn disturb(random: &mut Rng, mix: Mix, word: &mut Written, is_outermost: bool) {
    for slot in &mut word.slots {
        if mix.modes && random.bool() {
            slot.mode = pick(random, &["*", "^", "><", ">", "<", ">", "<", ">>", "<<"]);
        }
        if mix.modes && random.u32(..12) == 0 {
            slot.ability = pick(random, &["!", "+", "+"]);
        }
        if mix.modes && random.u32(..8) == 0 {
            slot.side = EITHER;
        }
        if random.u32(..4) == 0 {
            disturb(random, mix, &mut slot.arg, false);
        }
    }
    if mix.sets && is_outermost && !word.has_stack && word.slots.len() > 1 && random.u32(..3) > 0 {
        word.set = random.usize(2..=word.slots.len());
    }
}

pub fn case(random: &mut Rng, mix: Mix) -> Case {
    let length = random.usize(2..=if mix.stacks { 4 } else { 5 });
    let mut words = words(random, mix, length);
    words.iter_mut().flatten().for_each(|word| disturb(random, mix, word, true));
    if random.bool() {
        let at = random.usize(1..words.len());
        words.swap(at - 1, at);
    }
    let (np, vp) = (atom("np"), atom("s").taking(r"\", &atom("np")));
    let mut rules = Vec::new();
    for name in crate::reference::RULES {
        let listed = [None, None, None, Some(vp.clone()), Some(atom("s")), Some(np.clone())];
        let of = (!mix.stacks && !mix.sets && random.u32(..8) == 0)
            .then(|| atom("s").taking(EITHER, &np));
        let over = if random.u32(..6) == 0 { Some(stacked()) } else { pick(random, &listed) };
        let degree = if name.ends_with("substitution") { 1 } else { random.usize(1..=2) };
        rules.extend((random.u32(..3) > 0).then_some(Rule { name, degree, over, of }));
    }
    let results = if mix.stacks {
        [stacked(), stacked(), atom("s")]
    } else {
        [atom("s"), atom("s"), vp.clone()]
    };
    let mut raisings = Vec::new();
    for side in ["/", r"\"] {
        let raised = pick(random, &[np.clone(), np.clone(), np.clone(), vp.clone()]);
        raisings.extend(random.bool().then(|| (side, raised, pick(random, &results))));
    }
    let mut changes = Vec::from_iter((random.u32(..4) == 0).then(|| (atom("n"), np.clone())));
    if mix.stacks && random.u32(..4) == 0 {
        changes.push((stacked().taking("/", &atom("n")), stacked().taking(r"\", &np)));
    }
    Case { words, rules, raisings, changes, unmixed: random.bool() }
}

impl Case {
    pub fn sentence(&self) -> String {
        (0..self.words.len()).map(|at| format!("w{at}")).collect::<Vec<_>>().join(" ")
    }

    pub fn source(&self) -> String {
        let mut text = "notation steedman\ncalculus ccg\natoms s, np, n\nfeature num = sg | pl\nrules application\n".to_string();
        for Rule { name, degree, over, of } in &self.rules {
            let degree = if *degree > 1 { format!(" {degree}") } else { String::new() };
            let after = |keyword, listed: &Option<Written>| {
                listed.as_ref().map_or(String::new(), |cat| format!(" {keyword} {}", cat.text()))
            };
            text += &format!("rules {name}{degree}{}{}\n", after("of", of), after("over", over));
        }
        for (side, of, to) in &self.raisings {
            let direction = if *side == "/" { "forward" } else { "backward" };
            text += &format!("rules {direction}-raising of {} to {}\n", of.text(), to.text());
        }
        for (number, (from, to)) in self.changes.iter().enumerate() {
            text += &format!("rule {} => {} {{ rule{number} }}\n", from.text(), to.text());
        }
        text += if self.unmixed { "rules unmixed\n" } else { "" };
        for (at, word) in self.words.iter().enumerate() {
            text +=
                &format!("w{at} : {}\n", word.as_ref().map_or("coordinator".into(), Written::text));
        }
        text
    }
}
