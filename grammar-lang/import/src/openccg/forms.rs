//! Logical forms, as the flat terms of entries, rules and tests.
//!
//! OpenCCG flattens a form into predications: `@E(buy ^ <Actor>X)` is `buy(E) & Actor(E, X)`. Each
//! feature that holds a nominal gets an `index` feature beside it, which passes on which one it is.

use super::category::{Atom, Value, Variable};
use super::hierarchy::{Hierarchy, TOP};
use super::logic::{DEFAULT, name_and_sort};
use super::sharing::settled;
use super::xml::Element;
use cgc_core::internal::meaning::Template;
use cgc_core::internal::text::quoted;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Operand {
    Constant(String),
    /// An index, or a variable for the value of a feature.
    Held(Value),
}

/// A predicate or a relation, and what it is said of.
type Predication = Vec<Operand>;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Form(Vec<Predication>);

const INDEX: &str = " ref";

/// The feature that tells which index is in `feature`.
pub fn index_feature(feature: &str) -> String {
    // With a space in it, it is none of the grammar's own.
    format!("{}{INDEX}", feature.strip_suffix("index").unwrap_or(feature).trim_end_matches('-'))
}

pub fn is_index_feature(feature: &str) -> bool {
    feature.ends_with(INDEX)
}

/// `written` may have a sort.
pub fn index(written: &str) -> Value {
    Value::variable(Variable::Index(name_and_sort(written).0.into()), TOP)
}

fn operand(element: &Element) -> Option<Operand> {
    let written = element.abbreviated("name")?;
    let (name, sort) = name_and_sort(written);
    match element.name.as_str() {
        "prop" => Some(Operand::Constant(written.into())),
        "nomvar" | "nom" => Some(Operand::Held(index(written))),
        "var" => Some(Operand::Held(Value::variable(Variable::Formula(name.into()), sort))),
        _ => None,
    }
}

impl Form {
    /// Adds the predications under `element`, which speaks of the index `about`.
    pub fn add(&mut self, element: &Element, about: Option<&Operand>) {
        let nominal = |name| element.attribute(name).map(|written| Operand::Held(index(written)));
        match (element.name.as_str(), about) {
            ("satop", _) => self.add_all(element, nominal("nomvar").or(nominal("nom")).as_ref()),
            ("prop", Some(about)) => {
                self.0.extend(operand(element).map(|own| vec![own, about.clone()]))
            }
            ("diamond" | "d" | "rel", Some(about)) => self.relation(element, about),
            ("node", _) => {
                let Some(own) = nominal("id") else { return };
                for (name, value) in element.attributes() {
                    let [name, value] = [name, value].map(|text| Operand::Constant(text.into()));
                    match &name {
                        Operand::Constant(name)
                            if ["id", "shared", "chunks", "mark"].contains(&&**name) => {}
                        Operand::Constant(name) if name == "pred" => {
                            self.0.push(vec![value, own.clone()])
                        }
                        _ => self.0.push(vec![name, own.clone(), value]),
                    }
                }
                self.add_all(element, Some(&own));
            }
            _ => self.add_all(element, about),
        }
    }

    fn add_all(&mut self, element: &Element, about: Option<&Operand>) {
        for child in &element.children {
            self.add(child, about);
        }
    }

    fn relation(&mut self, element: &Element, about: &Operand) {
        let Some(name) = element.abbreviated("mode").or(element.attribute("name")) else { return };
        let inner = match &element.children[..] {
            [only] if only.name == "op" => only,
            _ => element,
        };
        let Some(first) = inner.children.first() else { return };
        let node =
            first.attribute("id").or(first.attribute("idref")).map(|id| Operand::Held(index(id)));
        let Some(value) = node.or_else(|| operand(first)) else { return };
        self.0.push(vec![Operand::Constant(name.into()), about.clone(), value.clone()]);
        for part in inner.children.iter().skip(usize::from(first.name != "node")) {
            self.add(part, Some(&value));
        }
    }

    pub fn extend(&mut self, other: &Form) {
        self.0.extend(other.0.iter().cloned());
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn held(&self) -> impl Iterator<Item = &Value> {
        self.0.iter().flatten().filter_map(|operand| match operand {
            Operand::Held(value) => Some(value),
            Operand::Constant(_) => None,
        })
    }

    pub fn held_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        self.0.iter_mut().flatten().filter_map(|operand| match operand {
            Operand::Held(value) => Some(value),
            Operand::Constant(_) => None,
        })
    }

    /// [Settles](settled) `atoms`, and gives its own variables the same numbers.
    pub fn settle(&mut self, atoms: &[Atom], hierarchy: &Hierarchy) -> Result<Vec<Atom>, String> {
        let features = (0..).map(|at: usize| at.to_string()).zip(self.held().cloned()).collect();
        let own = Atom { features, ..Atom::default() };
        let mut atoms = settled(&[atoms, &[own]].concat(), hierarchy)?;
        let own = atoms.pop().unwrap_or_default();
        for (at, value) in self.held_mut().enumerate() {
            *value = own.features[&at.to_string()].clone();
        }
        for operand in self.0.iter_mut().flatten() {
            if let Operand::Held(Value { range, .. }) = operand
                && range.sort != TOP
                && hierarchy.is_leaf(&range.sort)
            {
                *operand = Operand::Constant(range.sort.clone());
            }
        }
        Ok(atoms)
    }

    /// The term, with `own` for the word's predicate. `written` gives a value as its category has it.
    pub fn term(&self, own: &str, written: impl Fn(&Value) -> Option<String>) -> String {
        let mut locals: Vec<&Value> = Vec::new();
        let mut conjuncts = Vec::new();
        let mut predications: Vec<&Predication> = self.0.iter().collect();
        // cgc finds an entry by its first predicate, and the word's own tells the most.
        predications.sort_by_key(|each| (each[0] != Operand::Constant(DEFAULT.into()), each.len()));
        for predication in predications {
            let mut texts = Vec::new();
            for operand in predication {
                texts.extend(match operand {
                    Operand::Constant(name) if name == DEFAULT => Some(own.into()),
                    Operand::Constant(name) => Some(constant(name)),
                    // A feature that the category lacks never gets a value.
                    Operand::Held(value) if value.range.kind.is_some() => written(value),
                    Operand::Held(value) => written(value).or_else(|| {
                        if !locals.contains(&value) {
                            locals.push(value);
                        }
                        locals.iter().position(|known| *known == value).map(local)
                    }),
                });
            }
            if texts.len() == predication.len() {
                conjuncts.push(format!("{}({})", texts[0], texts[1..].join(", ")));
            }
        }
        match (conjuncts.is_empty(), locals.is_empty()) {
            (true, _) => "true".into(),
            (_, true) => conjuncts.join(" & "),
            _ => {
                let names: Vec<String> = (0..locals.len()).map(local).collect();
                format!("exists {}. {}", names.join(" "), conjuncts.join(" & "))
            }
        }
    }
}

fn local(number: usize) -> String {
    format!("x{}", number + 1)
}

/// `name` as a term has it.
pub fn constant(name: &str) -> String {
    let is_like_a_local = name.strip_prefix('x').is_some_and(|rest| rest.parse::<u32>().is_ok());
    match Template::of("$word") {
        Some(template) if !is_like_a_local && name != "true" => template.fill(name, name),
        _ => quoted(name),
    }
}
