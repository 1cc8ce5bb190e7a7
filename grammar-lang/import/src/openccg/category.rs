//! Categories as OpenCCG holds them, and reading them from XML.

use super::Remark;
use super::forms::{Form, index, index_feature};
use super::hierarchy::{Hierarchy, TOP};
use super::logic::{Logic, head_feature, name_and_sort};
use super::xml::Element;
use std::collections::BTreeMap;

const MOST_ATOMS: usize = 90;
const LARGEST_SET: usize = 6;

/// The atoms are kept apart from the slashes, as most steps need only one of the two.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Category {
    pub shape: Shape,
    /// The target comes first.
    pub atoms: Vec<Atom>,
    pub form: Form,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Shape {
    /// A place in the list of atoms.
    pub target: usize,
    /// The innermost first.
    pub arguments: Vec<Argument>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Argument {
    One(Slash, Shape),
    Set(Vec<(Slash, Shape)>),
    /// `$`. OpenCCG tells two of them apart by their slashes, and ignores their names.
    Stack(Slash),
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Slash {
    pub direction: Direction,
    pub mode: Mode,
    pub ability: Ability,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Direction {
    Forward,
    Backward,
    #[default]
    Either,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub enum Mode {
    #[default]
    All,
    /// As cgc writes it.
    Marked(&'static str),
    Variable(String),
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Ability {
    #[default]
    Either,
    Active,
    Inert,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Atom {
    pub name: String,
    /// Atoms with one id have all their features in common.
    pub id: Option<u32>,
    pub inherits_from: Option<u32>,
    pub features: BTreeMap<String, Value>,
}

/// Two values are one variable only if they are equal, sorts and all.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Value {
    pub variable: Option<Variable>,
    pub range: Range,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Variable {
    Feature(String),
    Formula(String),
    Nominal(String),
    /// For the head of this nominal.
    Head(String),
    /// For which one this nominal is.
    Index(String),
    Numbered(usize),
}

/// What a value may still become.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Range {
    pub kind: Option<Kind>,
    pub sort: String,
}

/// A plain value never unifies with a formula, nor with a variable for one.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    Formula,
    Plain,
}

impl Range {
    pub fn new(kind: Option<Kind>, sort: &str) -> Range {
        Range { kind, sort: sort.into() }
    }

    pub fn meet(&self, other: &Range, hierarchy: &Hierarchy) -> Option<Range> {
        if self.kind.zip(other.kind).is_some_and(|(own, theirs)| own != theirs) {
            return None;
        }
        Some(Range::new(self.kind.or(other.kind), hierarchy.meet(&self.sort, &other.sort)?))
    }
}

impl Value {
    pub fn constant(kind: Kind, name: &str) -> Value {
        Value { variable: None, range: Range::new(Some(kind), name) }
    }

    pub fn variable(variable: Variable, sort: &str) -> Value {
        let is_formula = matches!(variable, Variable::Formula(_) | Variable::Nominal(_));
        let kind =
            if is_formula { Some(Kind::Formula) } else { (sort != TOP).then_some(Kind::Plain) };
        Value { variable: Some(variable), range: Range::new(kind, sort) }
    }
}

impl Shape {
    /// Every slash, at any depth.
    pub fn slashes(&self) -> Vec<&Slash> {
        let mut slashes = Vec::new();
        for argument in &self.arguments {
            match argument {
                Argument::One(slash, shape) => {
                    slashes.extend(shape.slashes().into_iter().chain([slash]))
                }
                Argument::Set(members) => {
                    for (slash, shape) in members {
                        slashes.extend(shape.slashes().into_iter().chain([slash]));
                    }
                }
                Argument::Stack(slash) => slashes.push(slash),
            }
        }
        slashes
    }
}

/// Reads the categories of one entry or rule, which share their ids and variables.
pub struct CategoryReader<'l> {
    pub atoms: Vec<Atom>,
    pub logic: Logic,
    losses: &'l mut Vec<Remark>,
}

impl<'l> CategoryReader<'l> {
    pub fn new(losses: &'l mut Vec<Remark>) -> CategoryReader<'l> {
        CategoryReader { atoms: Vec::new(), logic: Logic::default(), losses }
    }

    /// The category of an entry or the result of a rule. OpenCCG ignores a logical form on any other.
    pub fn with_form(&mut self, element: &Element) -> Result<Shape, Remark> {
        element.child("lf").into_iter().for_each(|formula| self.logic.add(formula));
        self.category(element)
    }

    pub fn category(&mut self, element: &Element) -> Result<Shape, Remark> {
        match element.name.as_str() {
            "atomcat" | "ac" => self.atom(element),
            "complexcat" | "cc" => self.functor(element),
            other => Err(element.remark(format!("`<{other}>` stands where a category must"))),
        }
    }

    fn atom(&mut self, element: &Element) -> Result<Shape, Remark> {
        if self.atoms.len() == MOST_ATOMS {
            let limit = format!("the category has over {MOST_ATOMS} atoms, which is the limit");
            return Err(element.remark(limit));
        }
        let name = element.abbreviated("type").ok_or_else(|| element.lacks("type"))?;
        let structure = element.child("fs").map(|fs| structure(fs, self.losses)).transpose()?;
        self.atoms.push(Atom { name: name.into(), ..structure.unwrap_or_default() });
        Ok(Shape { target: self.atoms.len() - 1, arguments: Vec::new() })
    }

    fn functor(&mut self, element: &Element) -> Result<Shape, Remark> {
        let mut parts = element.children.iter().filter(|part| part.name != "lf");
        let mut shape = self.category(parts.next().ok_or_else(|| element.lacks("<atomcat>"))?)?;
        while let Some(part) = parts.next() {
            shape.arguments.push(match part.name.as_str() {
                "setarg" => self.set(part)?,
                "dollar" => Argument::Stack(Slash::default()),
                _ => match (slash(part)?, parts.next()) {
                    (slash, Some(next)) if next.name == "dollar" => Argument::Stack(slash),
                    (slash, Some(next)) => Argument::One(slash, self.category(next)?),
                    (_, None) => return Err(part.remark("no category follows this slash")),
                },
            });
        }
        if shape.arguments.iter().filter(|each| matches!(each, Argument::Stack(_))).count() > 1 {
            return Err(element.remark("one result has two `$`"));
        }
        Ok(shape)
    }

    fn set(&mut self, element: &Element) -> Result<Argument, Remark> {
        let mut members = Vec::new();
        for pair in element.children.chunks(2) {
            let [before, category] = pair else {
                return Err(pair[0].remark("a member of a set needs a slash and a category"));
            };
            members.push((slash(before)?, self.category(category)?));
        }
        match &members[..] {
            [(slash, only)] => Ok(Argument::One(slash.clone(), only.clone())),
            _ if (2..=LARGEST_SET).contains(&members.len()) => Ok(Argument::Set(members)),
            _ => Err(element.remark(format!("a set must have from 1 to {LARGEST_SET} members"))),
        }
    }
}

fn slash(element: &Element) -> Result<Slash, Remark> {
    if !matches!(element.name.as_str(), "slash" | "sl") {
        return Err(element.remark(format!("`<{}>` stands where a slash must", element.name)));
    }
    let direction = match element.abbreviated("dir").and_then(|sign| sign.chars().next()) {
        Some('/') => Direction::Forward,
        Some('\\') => Direction::Backward,
        _ => Direction::Either,
    };
    let variable = element.attribute("varmodality").or_else(|| element.attribute("varModality"));
    let mode = match (element.abbreviated("mode"), variable) {
        (Some("*"), _) => Mode::Marked("*"),
        (Some("^"), _) => Mode::Marked("^"),
        (Some("x"), _) => Mode::Marked("><"),
        (Some(">"), _) => Mode::Marked(">"),
        (Some("<"), _) => Mode::Marked("<"),
        (Some("x>"), _) => Mode::Marked(">>"),
        (Some("<x"), _) => Mode::Marked("<<"),
        (None, Some(name)) => Mode::Variable(name.into()),
        _ => Mode::All,
    };
    let ability = match element.attribute("ability") {
        Some("active") => Ability::Active,
        Some("inert") => Ability::Inert,
        _ => Ability::Either,
    };
    Ok(Slash { direction, mode, ability })
}

/// An `<fs>`, as an atom without a name.
pub fn structure(element: &Element, losses: &mut Vec<Remark>) -> Result<Atom, Remark> {
    let number = |name| match element.attribute(name).map(str::parse::<u32>) {
        Some(Err(_)) => Err(element.remark(format!("`{name}` must be a number"))),
        number => Ok(number.and_then(Result::ok).filter(|&number| number != 0)),
    };
    let mut atom =
        Atom { id: number("id")?, inherits_from: number("inheritsFrom")?, ..Atom::default() };
    let alone = element.children.is_empty().then_some(element);
    for feature in element.children.iter().chain(alone) {
        if let Some(name) = feature.abbreviated("attr") {
            let value = value(feature, losses)?;
            if let Some(Variable::Nominal(nominal)) = &value.variable {
                atom.features.insert(index_feature(name), index(nominal));
                atom.features.insert(
                    head_feature(name),
                    Value::variable(Variable::Head(nominal.clone()), TOP),
                );
            }
            atom.features.insert(name.into(), value);
        }
    }
    Ok(atom)
}

fn value(feature: &Element, losses: &mut Vec<Remark>) -> Result<Value, Remark> {
    if let Some(name) = feature.abbreviated("val") {
        return Ok(Value::constant(Kind::Plain, name));
    }
    let mut element = feature.first_child()?;
    if let ("lf", [only]) = (element.name.as_str(), &element.children[..]) {
        element = only;
    }
    let written = element.abbreviated("name");
    let (name, sort) = name_and_sort(written.unwrap_or_default());
    Ok(match (element.name.as_str(), written) {
        ("featvar" | "fvar", Some(_)) => Value::variable(Variable::Feature(name.into()), sort),
        ("var", Some(_)) => Value::variable(Variable::Formula(name.into()), sort),
        ("nomvar", Some(_)) => Value::variable(Variable::Nominal(name.into()), sort),
        ("prop", Some(name)) => Value::constant(Kind::Formula, name),
        ("nom", Some(_)) => {
            losses.push(
                element.left_out(format!("the name of the nominal `{name}`; its sort stays")),
            );
            Value::constant(Kind::Formula, sort)
        }
        _ => {
            losses.push(element.left_out("this value of a feature; any formula matches it"));
            Value::constant(Kind::Formula, TOP)
        }
    })
}
