//! A category with its types expanded but its variables still named, and closing it.
//!
//! Variables hold for a whole entry, wherever a type brought them in. So only the finished category
//! can tell what each stands for, which set it is held to and which features a tag shares.

use cgc_core::internal::category::{
    Atom, Cat, Categories, FeatureId, FeatureList, Functor, Modality, Mode, Node, Side, Value,
    ValueSet,
};
use cgc_core::internal::grammar::Signature;
use cgc_core::internal::limits;
use cgc_core::internal::typelogical::Sign;
use cgc_core::internal::unify::{Misplaced, misplaced};
use cgc_syntax::group::side_of;
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub type Name = Arc<str>;

/// What an atom says of one feature: a variable, some values, or both.
#[derive(Clone)]
pub struct Stated {
    pub feature: FeatureId,
    pub variable: Option<Name>,
    pub values: Option<ValueSet>,
}

#[derive(Clone)]
pub struct OpenAtom {
    pub atom: Atom,
    pub features: Vec<Stated>,
    pub tag: Option<Name>,
}

#[derive(Clone, PartialEq)]
pub struct Slash {
    pub side: Side,
    pub mode: Mode,
    /// The name of a variable over modes, with its `@`.
    pub variable: Option<Name>,
    /// With one, it has no mode.
    pub sign: Option<Sign>,
}

impl Slash {
    /// The slash of the functor that stands for a rule or a clause.
    pub fn of_rule() -> Slash {
        Slash { side: Side::Left, mode: Mode::default(), variable: None, sign: None }
    }

    /// An empty `text` is the slash that `s$` leaves out.
    pub fn read(text: &str) -> Slash {
        let (mode, variable) = Mode::read(if text.is_empty() { r"/\" } else { text });
        Slash {
            side: side_of(text),
            mode,
            variable: variable.map(|name| format!("@{name}").into()),
            sign: None,
        }
    }
}

#[derive(Clone)]
pub enum Form {
    Atom(OpenAtom),
    Variable(Name),
    Fun {
        result: Open,
        arg: Open,
        slash: Slash,
    },
    Product(Open, Open),
    Marked(Sign, Open),
    /// It is closed already, as each clause has variables of its own.
    Coordinator(Cat),
    /// A parameter of a type that is being checked without arguments.
    Parameter,
}

#[derive(Clone)]
pub struct Open {
    pub form: Arc<Form>,
    pub size: u32,
    pub depth: usize,
}

impl From<Form> for Open {
    fn from(form: Form) -> Open {
        let (size, depth) = match &form {
            Form::Fun { result: a, arg: b, .. } | Form::Product(a, b) => {
                (a.size + b.size + 1, a.depth.max(b.depth) + 1)
            }
            Form::Marked(_, inner) => (inner.size + 1, inner.depth + 1),
            _ => (1, 1),
        };
        Open { form: Arc::new(form), size, depth }
    }
}

/// A variable as the author named it.
#[derive(Clone, Debug)]
pub struct NamedVariable {
    /// With its `?`.
    pub name: Name,
    /// `None` for a category.
    pub feature: Option<FeatureId>,
    /// What it has become: a number, or the one value that its sets leave.
    pub value: Value,
}

/// A category, with its variables numbered in order of appearance.
#[derive(Clone, Debug)]
pub struct Closed {
    pub cat: Cat,
    pub variables: Vec<NamedVariable>,
}

impl Closed {
    /// The author's names for the printer.
    pub fn names(&self) -> Vec<(u32, String)> {
        let named = |each: &NamedVariable| {
            Some((each.value.variable()?, each.name.trim_start_matches('?').into()))
        };
        self.variables.iter().filter_map(named).collect()
    }
}

pub enum Unclosable {
    TwoRoles(Name),
    NoValue(Name),
    TooManyVariables,
    TooManySigns,
    TwoSlashes(Name),
    Misplaced(Misplaced),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Category,
    Feature(FeatureId),
    Tag,
}

/// What the whole category says of a variable.
struct Survey {
    role: Role,
    values: Option<ValueSet>,
    /// For a tag: how many atoms have it, and how many of those state each feature.
    atoms: u32,
    stated: FxHashMap<FeatureId, u32>,
}

struct Closer<'a> {
    cats: &'a mut Categories,
    signature: &'a Signature,
    surveys: FxHashMap<Name, Survey>,
    /// A tag has a variable for each feature.
    numbers: FxHashMap<(Name, Option<FeatureId>), u32>,
    next: u32,
    variables: Vec<NamedVariable>,
    /// The variables over modes, in order.
    modes: Vec<Name>,
    /// The slash of each stack that has one. It holds for all its occurrences.
    stacks: FxHashMap<Name, Slash>,
}

impl Open {
    /// This category with `change` made to what it gives in the end.
    pub fn with_target(&self, change: impl FnOnce(&Open) -> Option<Open>) -> Option<Open> {
        match &*self.form {
            Form::Fun { result, arg, slash } => {
                let result = result.with_target(change)?;
                Some(Form::Fun { result, arg: arg.clone(), slash: slash.clone() }.into())
            }
            Form::Marked(sign, inner) => {
                Some(Form::Marked(sign.clone(), inner.with_target(change)?).into())
            }
            _ => change(self),
        }
    }

    pub fn close(
        &self,
        cats: &mut Categories,
        signature: &Signature,
    ) -> Result<Closed, Unclosable> {
        let mut closer = Closer {
            cats,
            signature,
            surveys: FxHashMap::default(),
            numbers: FxHashMap::default(),
            next: 0,
            variables: Vec::new(),
            modes: Vec::new(),
            stacks: FxHashMap::default(),
        };
        closer.survey(self)?;
        let tagged: u32 = closer.surveys.values().map(|survey| survey.atoms).sum();
        if tagged as usize * signature.features.len() + self.size as usize
            > limits::VARIABLES as usize
            || closer.modes.len() >= Modality::VARIABLES.into()
        {
            return Err(Unclosable::TooManyVariables);
        }
        if closer.cats.sign_count() > limits::SIGNS {
            return Err(Unclosable::TooManySigns);
        }
        let cat = closer.build(self);
        if closer.next > limits::VARIABLES {
            return Err(Unclosable::TooManyVariables);
        }
        if let Some(fault) = misplaced(closer.cats, cat) {
            return Err(Unclosable::Misplaced(fault));
        }
        Ok(Closed { cat, variables: closer.variables })
    }
}

impl Closer<'_> {
    fn meet(&mut self, name: &Name, role: Role) -> Result<&mut Survey, Unclosable> {
        let blank = || Survey { role, values: None, atoms: 0, stated: FxHashMap::default() };
        let survey = self.surveys.entry(name.clone()).or_insert_with(blank);
        if survey.role == role { Ok(survey) } else { Err(Unclosable::TwoRoles(name.clone())) }
    }

    fn survey_slash(&mut self, slash: &Slash, arg: &Open) -> Result<(), Unclosable> {
        if let Some(name) = &slash.variable
            && !self.modes.contains(name)
        {
            self.modes.push(name.clone());
        }
        let is_bare =
            slash.mode.with(Mode::STACK, false) == Mode::UNDIRECTED && slash.variable.is_none();
        match &*arg.form {
            Form::Variable(name) if slash.mode.is(Mode::STACK) && !is_bare => {
                let known = self.stacks.entry(name.clone()).or_insert_with(|| slash.clone());
                if known == slash { Ok(()) } else { Err(Unclosable::TwoSlashes(name.clone())) }
            }
            _ => Ok(()),
        }
    }

    fn survey(&mut self, open: &Open) -> Result<(), Unclosable> {
        if let Form::Fun { arg, slash, .. } = &*open.form {
            self.survey_slash(slash, arg)?;
        }
        match &*open.form {
            Form::Fun { result: a, arg: b, .. } | Form::Product(a, b) => {
                self.survey(a)?;
                self.survey(b)?;
            }
            Form::Marked(_, inner) => self.survey(inner)?,
            Form::Variable(name) => _ = self.meet(name, Role::Category)?,
            Form::Atom(OpenAtom { features, tag, .. }) => {
                for Stated { feature, variable, values } in features {
                    let Some(name) = variable else { continue };
                    let role = Role::Feature(self.signature.kin(*feature));
                    let known = &mut self.meet(name, role)?.values;
                    *known = narrowed(known.as_ref(), values.as_ref());
                    if known.as_ref().is_some_and(|set| set.values().is_empty()) {
                        return Err(Unclosable::NoValue(name.clone()));
                    }
                }
                if let Some(tag) = tag {
                    let survey = self.meet(tag, Role::Tag)?;
                    survey.atoms += 1;
                    for stated in features.iter() {
                        *survey.stated.entry(stated.feature).or_default() += 1;
                    }
                }
            }
            Form::Coordinator(_) | Form::Parameter => {}
        }
        Ok(())
    }

    fn fresh(&mut self) -> u32 {
        self.next += 1;
        self.next - 1
    }

    /// The number of a variable, and whether this is its first occurrence.
    fn number(&mut self, name: &Name, feature: Option<FeatureId>) -> (u32, bool) {
        if let Some(&known) = self.numbers.get(&(name.clone(), feature)) {
            return (known, false);
        }
        let number = self.fresh();
        self.numbers.insert((name.clone(), feature), number);
        (number, true)
    }

    fn value(&mut self, Stated { feature, variable, values }: &Stated) -> Value {
        let values = variable.as_ref().map_or(values, |name| &self.surveys[name].values).clone();
        let value = match (values, variable) {
            (Some(set), _) if set.values().len() == 1 => Value::Is(set.values()[0]),
            (set, _) => {
                let number = match variable {
                    Some(name) => self.number(name, None).0,
                    None => self.fresh(),
                };
                set.map_or(Value::Var(number), |set| self.cats.among(number, set))
            }
        };
        if let Some(name) = variable
            && self.variables.iter().all(|known| known.name != *name)
        {
            self.variables.push(NamedVariable {
                name: name.clone(),
                feature: Some(*feature),
                value,
            });
        }
        value
    }

    fn features(&mut self, OpenAtom { features, tag, .. }: &OpenAtom) -> FeatureList {
        let mut listed: Vec<FeatureId> = match tag {
            Some(_) => self.signature.feature_ids().collect(),
            None => features.iter().map(|stated| stated.feature).collect(),
        };
        listed.sort_unstable();
        let mut list = FeatureList::new();
        for feature in listed {
            if let Some(stated) = features.iter().find(|stated| stated.feature == feature) {
                list.push((feature, self.value(stated)));
            } else if let Some(tag) = tag {
                let Survey { atoms, stated, .. } = &self.surveys[tag];
                if atoms - stated.get(&feature).unwrap_or(&0) > 1 {
                    list.push((feature, Value::Tagged(self.number(tag, Some(feature)).0)));
                }
            }
        }
        list
    }

    fn build(&mut self, open: &Open) -> Cat {
        let node = match &*open.form {
            Form::Atom(atom) => {
                let features = self.features(atom);
                return self.cats.atom_with(atom.atom, features);
            }
            Form::Variable(name) => {
                let (number, is_first) = self.number(name, None);
                if is_first && !name.starts_with('$') {
                    self.variables.push(NamedVariable {
                        name: name.clone(),
                        feature: None,
                        value: Value::Var(number),
                    });
                }
                Node::Var(number)
            }
            Form::Parameter => Node::Var(self.fresh()),
            Form::Fun { result, arg, slash } => {
                let stack = if let Form::Variable(name) = &*arg.form {
                    self.stacks.get(name)
                } else {
                    None
                };
                let Slash { side, mode, variable, sign } = stack.unwrap_or(slash).clone();
                let number = self.modes.iter().position(|name| Some(name) == variable.as_ref());
                let mode =
                    number.map_or(mode, |at| mode.with_modality(Modality::Variable(at as u8)));
                let mode = sign.map_or(mode, |sign| Mode::of_sign(self.cats.sign_id(&sign)));
                Node::Fun(Functor { result: self.build(result), arg: self.build(arg), side, mode })
            }
            Form::Product(a, b) => Node::Product(self.build(a), self.build(b)),
            Form::Marked(sign, inner) => Node::Marked(self.cats.sign_id(sign), self.build(inner)),
            Form::Coordinator(cat) => return *cat,
        };
        self.cats.intern(node)
    }
}

/// The values that both allow, where `None` allows any.
pub fn narrowed(a: Option<&ValueSet>, b: Option<&ValueSet>) -> Option<ValueSet> {
    match (a, b) {
        (Some(a), Some(b)) => Some(a.intersection(b)),
        _ => a.or(b).cloned(),
    }
}
