//! The rules of `rules.xml`.

use super::Remark;
use super::category::{Atom, Category, CategoryReader, Shape, Value, Variable};
use super::forms::Form;
use super::hierarchy::{Hierarchy, TOP};
use super::inheritance::{distribute, inherit};
use super::lexicon::Lexicon;
use super::xml::Element;
use std::collections::BTreeSet;

#[derive(Default)]
pub struct Rules<'x> {
    pub combinators: BTreeSet<Combinator>,
    pub raisings: Vec<Raising>,
    pub changes: Vec<Change<'x>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Forward,
    Backward,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operation {
    Application,
    Composition,
    CrossedComposition,
    Substitution,
    CrossedSubstitution,
}

pub type Combinator = (Operation, Side);

pub struct Raising {
    pub side: Side,
    pub argument: Category,
    /// An atom.
    pub result: Category,
    /// The result may have arguments.
    pub has_stack: bool,
}

/// A type-changing rule.
pub struct Change<'x> {
    pub name: Option<&'x str>,
    pub from: Shape,
    pub to: Shape,
    pub atoms: Vec<Atom>,
    pub form: Form,
}

impl<'x> Rules<'x> {
    pub fn read(
        root: &'x Element,
        lexicon: &Lexicon,
        hierarchy: &Hierarchy,
        losses: &mut Vec<Remark>,
    ) -> Rules<'x> {
        let mut rules = Rules::default();
        let is_active = |rule: &&Element| rule.attribute("active").is_none_or(|is| is == "true");
        for element in root.children.iter().filter(is_active) {
            let added =
                match element.name.as_str() {
                    "typeraising" => raising(element, lexicon, hierarchy, losses)
                        .map(|new| rules.raisings.push(new)),
                    "typechanging" => change(element, lexicon, hierarchy, losses)
                        .map(|new| rules.changes.push(new)),
                    _ => combinator(element).map(|new| _ = rules.combinators.insert(new)),
                };
            losses.extend(added.err().map(Remark::left_out));
        }
        for (side, name) in [(Side::Forward, "forward"), (Side::Backward, "backward")] {
            if !rules.combinators.contains(&(Operation::Application, side)) {
                losses.push(
                    root.remark(format!("{name} application is added, as cgc always has it")),
                );
            }
        }
        rules
    }

    /// The atoms of each category or pair of categories that has variables of its own.
    pub fn atoms(&self) -> impl Iterator<Item = &[Atom]> {
        let raised = self.raisings.iter().flat_map(|each| [&each.argument, &each.result]);
        let changed = self.changes.iter().map(|change| &change.atoms[..]);
        raised.map(|category| &category.atoms[..]).chain(changed)
    }
}

fn side(element: &Element) -> Result<Side, Remark> {
    Ok(if element.required("dir")? == "forward" { Side::Forward } else { Side::Backward })
}

fn combinator(element: &Element) -> Result<Combinator, Remark> {
    let operation = match (element.name.as_str(), element.is_true("harmonic")) {
        ("application", _) => Operation::Application,
        ("composition", true) => Operation::Composition,
        ("composition", false) => Operation::CrossedComposition,
        ("substitution", true) => Operation::Substitution,
        ("substitution", false) => Operation::CrossedSubstitution,
        (other, _) => return Err(element.remark(format!("`<{other}>` is not a rule"))),
    };
    Ok((operation, side(element)?))
}

fn settle(
    rule: &Element,
    atoms: &[Atom],
    form: &mut Form,
    hierarchy: &Hierarchy,
) -> Result<Vec<Atom>, Remark> {
    form.settle(atoms, hierarchy)
        .map_err(|feature| rule.remark(format!("atoms with one id differ in `{feature}`")))
}

fn raising(
    element: &Element,
    lexicon: &Lexicon,
    hierarchy: &Hierarchy,
    losses: &mut Vec<Remark>,
) -> Result<Raising, Remark> {
    let mut part = |name: &str, default: &str| {
        let Some(part) = element.child(name) else {
            let atoms = vec![Atom { name: default.into(), ..Atom::default() }];
            return Ok(Category {
                shape: Shape { target: 0, arguments: Vec::new() },
                atoms,
                form: Form::default(),
            });
        };
        let mut reading = CategoryReader::new(losses);
        let shape = reading.category(part.first_child()?)?;
        Ok::<_, Remark>(Category { shape, atoms: reading.atoms, form: Form::default() })
    };
    let mut argument = part("arg", "np")?;
    let mut result = part("result", "s")?;
    // The raised category has the distributive features of what is raised.
    for &feature in &lexicon.distributive {
        let any = Value::variable(Variable::Feature(feature.into()), TOP);
        argument.atoms[0].features.entry(feature.into()).or_insert(any);
    }
    for category in [&mut argument, &mut result] {
        category.atoms = settle(element, &category.atoms, &mut category.form, hierarchy)?;
    }
    if !result.shape.arguments.is_empty() {
        return Err(element.remark("OpenCCG raises only to an atom, and skips this rule too"));
    }
    Ok(Raising { side: side(element)?, argument, result, has_stack: element.is_true("useDollar") })
}

fn change<'x>(
    element: &'x Element,
    lexicon: &Lexicon,
    hierarchy: &Hierarchy,
    losses: &mut Vec<Remark>,
) -> Result<Change<'x>, Remark> {
    let mut reading = CategoryReader::new(losses);
    let part = |name: &str| {
        element.child(name).ok_or_else(|| element.lacks(&format!("<{name}>")))?.first_child()
    };
    let to = reading.with_form(part("result")?)?;
    let from = reading.category(part("arg")?)?;
    let CategoryReader { mut atoms, mut logic, .. } = reading;
    logic.sort_indices(&mut atoms, hierarchy);
    logic.name_heads(&mut atoms, element.attribute("name").unwrap_or("rule"));
    distribute(&mut atoms, &lexicon.distributive);
    inherit(&mut atoms, &lexicon.attested);
    Ok(Change {
        name: element.attribute("name"),
        from,
        to,
        atoms: settle(element, &atoms, &mut logic.form, hierarchy)?,
        form: logic.form,
    })
}
