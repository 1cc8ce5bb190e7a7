//! Coarticulations: pitch accents and gestures that have categories of their own.
//!
//! OpenCCG applies such a mark backwards to the word that bears it. Here each word gets each mark that applies
//! to it, and so becomes a further word. Marks of different factors may follow one another.

use super::Remark;
use super::category::{Argument, Atom, Category, Direction, Mode, Shape, Slash, Value, Variable};
use super::forms;
use super::hierarchy::Hierarchy;
use super::lexicon::Form;
use super::lookup::Words;
use super::sharing::Groups;
use super::tokens::ACCENT;
use rustc_hash::FxHashMap;

pub fn add(
    words: &mut Words,
    marks: &[(&Form, Category)],
    hierarchy: &Hierarchy,
) -> Result<(), Remark> {
    let factors: Vec<&String> =
        marks.iter().flat_map(|(form, _)| &form.token.factors).map(|(name, _)| name).collect();
    // A token loses these factors before it is looked up, so a word that is listed with one is never found.
    words
        .senses
        .retain(|sense| sense.token.factors.iter().all(|(name, _)| !factors.contains(&name)));
    let mut results = FxHashMap::default();
    let mut next = 0;
    while let Some(sense) = words.senses.get(next).cloned() {
        next += 1;
        for (number, (form, mark)) in marks.iter().enumerate() {
            // The pitch accent is applied last.
            let may_follow = |(new, _): &(String, String)| {
                let is_last = |old: &String| old == ACCENT && factors.contains(&old);
                sense.token.factors.iter().all(|(old, _)| old != new && !is_last(old))
            };
            if !form.token.factors.iter().all(may_follow) {
                continue;
            }
            let result = results.entry((sense.category, number)).or_insert_with(|| {
                let word = &words.categories[sense.category];
                applied(mark, word, &words.lexicon.distributive, hierarchy)
            });
            let token = sense.token.clone().with(&form.token.factors);
            if token.can_be_typed()
                && let Some(result) = result.clone()
            {
                words
                    .add(token, (sense.origin, &sense.predicate), result)
                    .map_err(|cause| form.element.remark(cause))?;
            }
        }
    }
    Ok(())
}

/// Backward application. Atoms are unified by giving them one id.
fn applied(
    mark: &Category,
    word: &Category,
    distributive: &[&str],
    hierarchy: &Hierarchy,
) -> Option<Category> {
    let mut result = mark.shape.clone();
    let Argument::One(slash, wanted) = result.arguments.pop()? else { return None };
    let mut matching =
        Matching { mark, word, pairs: Vec::new(), stacks: Vec::new(), modes: Vec::new() };
    if slash.direction == Direction::Forward || !matching.shapes(&wanted, &word.shape) {
        return None;
    }
    let mut form = forms::Form::default();
    for (side, category) in [mark, word].into_iter().enumerate() {
        let mut own = category.form.clone();
        own.held_mut().for_each(|value| set_apart(value, side));
        form.extend(&own);
    }
    let atoms = form.settle(&matching.joined_atoms(), hierarchy).ok()?;
    let mut kept = Vec::new();
    let shape = matching.rebuilt(&result, false, &mut kept);
    let mut atoms: Vec<Atom> = kept.into_iter().map(|at| atoms[at].clone()).collect();
    // As after any rule, the target's distributive values go to every atom.
    for &feature in distributive {
        let value = atoms[0].features.get(feature).cloned();
        if let Some(value) = value.filter(|value| hierarchy.is_leaf(&value.range.sort)) {
            for atom in atoms.iter_mut() {
                atom.features.insert(feature.into(), value.clone());
            }
        }
    }
    let atoms = form.settle(&atoms, hierarchy).ok()?;
    Some(Category { shape, atoms, form })
}

/// Gives the variables of the mark, on side 0, and those of the word numbers of their own.
fn set_apart(value: &mut Value, side: usize) {
    if let Some(Variable::Numbered(number)) = &mut value.variable {
        *number = 2 * *number + side;
    }
}

/// What the mark's argument has met in the word.
struct Matching<'c> {
    mark: &'c Category,
    word: &'c Category,
    pairs: Vec<(usize, usize)>,
    stacks: Vec<(&'c Slash, &'c [Argument])>,
    modes: Vec<(&'c Mode, &'c Mode)>,
}

impl<'c> Matching<'c> {
    fn shapes(&mut self, wanted: &'c Shape, found: &'c Shape) -> bool {
        self.pairs.push((wanted.target, found.target));
        let mut asked = &wanted.arguments[..];
        let mut given = &found.arguments[..];
        if let [Argument::Stack(slash), outer @ ..] = asked
            && let Some(inner) = given.len().checked_sub(outer.len())
        {
            let fits = |argument: &Argument| match argument {
                Argument::One(own, _) | Argument::Stack(own) => agree(slash, own),
                Argument::Set(members) => members.iter().all(|(own, _)| agree(slash, own)),
            };
            if !given[..inner].iter().all(fits) {
                return false;
            }
            self.stacks.push((slash, &given[..inner]));
            asked = outer;
            given = &given[inner..];
        }
        self.mark.atoms[wanted.target].name == self.word.atoms[found.target].name
            && asked.len() == given.len()
            && asked.iter().zip(given).all(|pair| match pair {
                (Argument::One(a, wanted), Argument::One(b, found)) => {
                    self.modes.push((&a.mode, &b.mode));
                    agree(a, b) && self.shapes(wanted, found)
                }
                _ => false,
            })
    }

    /// The mark's atoms and then the word's, with their variables apart and one id for each pair.
    fn joined_atoms(&self) -> Vec<Atom> {
        let sides = [self.mark, self.word];
        let key = |side: usize, at: usize| (side, sides[side].atoms[at].id.ok_or(at));
        let mut ids = Groups::new();
        for &(wanted, found) in &self.pairs {
            ids.join(key(0, wanted), key(1, found));
        }
        let mut atoms = Vec::new();
        for (side, category) in sides.into_iter().enumerate() {
            for (at, mut atom) in category.atoms.iter().cloned().enumerate() {
                atom.id = Some(ids.of(key(side, at)) as u32);
                atom.inherits_from = atom.inherits_from.map(|id| ids.of((side, Ok(id))) as u32);
                atom.features.values_mut().for_each(|value| set_apart(value, side));
                atoms.push(atom);
            }
        }
        atoms
    }

    /// `shape` with the mark's stacks and modes filled in. `kept` gains its places among the joined atoms.
    fn rebuilt(&self, shape: &Shape, is_of_word: bool, kept: &mut Vec<usize>) -> Shape {
        kept.push(shape.target + if is_of_word { self.mark.atoms.len() } else { 0 });
        Shape { target: kept.len() - 1, arguments: self.filled(&shape.arguments, is_of_word, kept) }
    }

    fn filled(
        &self,
        arguments: &[Argument],
        is_of_word: bool,
        kept: &mut Vec<usize>,
    ) -> Vec<Argument> {
        let member = |slash: &Slash, shape, kept: &mut Vec<usize>| {
            let is_open = !is_of_word && matches!(slash.mode, Mode::Variable(_));
            let met = self.modes.iter().find(|(own, _)| is_open && **own == slash.mode);
            let mode = met.map_or(&slash.mode, |(_, mode)| mode).clone();
            (Slash { mode, ..slash.clone() }, self.rebuilt(shape, is_of_word, kept))
        };
        let mut filled = Vec::new();
        for argument in arguments {
            match argument {
                Argument::One(slash, shape) => {
                    let (slash, shape) = member(slash, shape, kept);
                    filled.push(Argument::One(slash, shape));
                }
                Argument::Set(members) => filled.push(Argument::Set(
                    members.iter().map(|(slash, shape)| member(slash, shape, kept)).collect(),
                )),
                Argument::Stack(slash) => {
                    match self.stacks.iter().find(|(own, _)| !is_of_word && *own == slash) {
                        Some((_, stack)) => filled.extend(self.filled(stack, true, kept)),
                        None => filled.push(argument.clone()),
                    }
                }
            }
        }
        filled
    }
}

fn agree(a: &Slash, b: &Slash) -> bool {
    /// Either is the default, which matches anything, or they are the same.
    fn fit<T: Default + PartialEq>(a: T, b: T) -> bool {
        a == b || a == T::default() || b == T::default()
    }
    let modes_fit = match (&a.mode, &b.mode) {
        (&Mode::Marked(a), &Mode::Marked(b)) => {
            let narrows = |pair| {
                matches!(
                    pair,
                    (">", "^" | "><" | ">>") | ("<", "^" | "><" | "<<") | ("><", ">>" | "<<")
                )
            };
            a == b || narrows((a, b)) || narrows((b, a))
        }
        _ => true,
    };
    modes_fit && fit(a.direction, b.direction) && fit(a.ability, b.ability)
}
