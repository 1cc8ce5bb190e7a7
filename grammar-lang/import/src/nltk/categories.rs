//! Categories in the grammar's names. Whatever the compiler would refuse is refused here.

use super::super::inventory::Inventory;
use super::super::written::{Tag, Written, excerpt};
use super::Remarks;
use super::features::{Features, is_variable};
use super::names::{Names, Symbol};
use cgc_core::internal::limits;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// What NLTK's `var` is called.
const VAR: &str = "?X";

/// What a variable stands for.
#[derive(Clone, PartialEq, Eq)]
enum Role {
    Category,
    Value(String),
    /// It stands alone between brackets, and passes on all features.
    Tag,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Shape {
    #[default]
    Other,
    Var,
    /// `var|var`.
    Modifier,
    /// `(var|var)|var`.
    Conjunction,
}

/// What matters of a category once its families are expanded.
#[derive(Clone, Default)]
pub struct Outline {
    shape: Shape,
    size: usize,
    depth: usize,
    /// How many variables the compiler may make of those in brackets.
    variables: usize,
    roles: BTreeMap<String, Role>,
}

impl Outline {
    pub fn atom() -> Outline {
        Outline { size: 1, ..Outline::default() }
    }

    pub fn is_conjunction(&self) -> bool {
        self.shape == Shape::Conjunction
    }

    fn cast(&mut self, variable: &str, role: Role) -> Result<(), String> {
        if *self.roles.entry(variable.into()).or_insert(role.clone()) != role {
            return Err(format!("`{variable}` stands for two different things"));
        } else if self.roles.len() > limits::NESTING {
            return Err(format!(
                "it has more than {} variables, which is the limit",
                limits::NESTING
            ));
        }
        Ok(())
    }

    fn taking(mut self, arg: Outline) -> Result<Outline, String> {
        self.shape = match (self.shape, arg.shape) {
            (Shape::Var, Shape::Var) => Shape::Modifier,
            (Shape::Modifier, Shape::Var) => Shape::Conjunction,
            _ => Shape::Other,
        };
        self.size += arg.size + 1;
        self.depth = self.depth.max(arg.depth) + 1;
        self.variables += arg.variables;
        arg.roles.into_iter().try_for_each(|(variable, role)| self.cast(&variable, role))?;
        Ok(self)
    }

    fn within_limits(self) -> Result<Outline, String> {
        if self.size.max(self.variables) > limits::CATEGORY_SIZE as usize {
            Err(format!(
                "it expands to more than {} parts, which is the limit",
                limits::CATEGORY_SIZE
            ))
        } else if self.depth >= limits::NESTING {
            Err(format!("it nests more than {} deep, which is the limit", limits::NESTING))
        } else {
            Ok(self)
        }
    }
}

pub struct Categories {
    pub names: Names,
    pub features: Features,
    pub inventory: Inventory,
    /// The primitives and families that the grammar has so far.
    pub declared: FxHashMap<Symbol, Outline>,
}

impl Categories {
    /// `written` in cgc's language. `mentioned` says what its names mean.
    pub fn convert(
        &mut self,
        written: &Written,
        mentioned: &[Option<Symbol>],
        remarks: &mut Remarks,
    ) -> Result<(String, Outline), String> {
        let mut category = written.clone();
        let mut named = BTreeMap::new();
        category.for_each_name(&mut |_, tags| {
            let variables = tags.iter().filter(|tag| is_variable(tag));
            named.extend(
                variables.filter_map(|tag| Some((tag.value.clone(), tag.feature.clone()?))),
            );
        });
        let mentioned = mentioned.iter();
        let mut walk = Walk { categories: self, mentioned, named, brackets: Vec::new(), remarks };
        let outline = walk.category(&mut category)?.within_limits()?;
        let brackets = walk.brackets;
        self.inventory.add_all(&[], &brackets)?;
        Ok((category.print(), outline))
    }
}

/// The conversion of one category.
struct Walk<'a> {
    categories: &'a Categories,
    mentioned: std::slice::Iter<'a, Option<Symbol>>,
    /// The feature of each variable that has one somewhere in the category.
    named: BTreeMap<String, String>,
    /// The values to declare.
    brackets: Vec<Vec<Tag>>,
    remarks: &'a mut Remarks,
}

impl Walk<'_> {
    fn category(&mut self, category: &mut Written) -> Result<Outline, String> {
        match category {
            Written::Name(name, tags) => self.name(name, tags),
            Written::Functor { result, arg, .. } => {
                self.category(result)?.taking(self.category(arg)?)
            }
        }
    }

    fn name(&mut self, name: &mut String, tags: &mut Vec<Tag>) -> Result<Outline, String> {
        let Categories { names, declared, .. } = self.categories;
        let symbol = self.mentioned.next().copied().flatten();
        if name == "var" && tags.is_empty() {
            *name = VAR.into();
            let roles = [(VAR.into(), Role::Category)].into();
            return Ok(Outline { shape: Shape::Var, roles, ..Outline::atom() });
        }
        let symbol = symbol.ok_or_else(|| {
            format!("no line above declares {} as a primitive or a family", excerpt(name))
        })?;
        let (Some(outline), Some(spelled)) = (declared.get(&symbol), names.spelled(symbol)) else {
            return Err(format!("it needs {}, which is left out", excerpt(name)));
        };
        if !names.is_primitive(symbol) && !tags.is_empty() {
            let lost = Written::Name(name.clone(), std::mem::take(tags)).print();
            let cause = format!("the features on the family `{name}`, which NLTK ignores too");
            self.remarks.lose(&lost, &cause);
        }
        *name = spelled.into();
        let mut outline = outline.clone();
        self.values(tags)?;
        self.variables(tags, &mut outline)?;
        Ok(outline)
    }

    /// Gives a bare value its feature where several have it.
    fn values(&mut self, tags: &mut [Tag]) -> Result<(), String> {
        let features = &self.categories.features;
        let mut placed = tags.to_vec();
        for (at, tag) in tags.iter_mut().enumerate() {
            if tag.feature.is_some() {
                continue;
            } else if is_variable(tag) {
                tag.feature = self.named.get(&tag.value).cloned();
                if tag.feature.is_some() && placed.iter().any(|other| other.feature == tag.feature)
                {
                    return Err("an atom has two values for one feature".into());
                }
                placed[at] = tag.clone();
            } else if let Some(feature) = features.owner(&tag.value, &placed)? {
                placed[at].feature = Some(feature.into());
                if features.is_shared(&tag.value) {
                    let value = &tag.value;
                    self.remarks.note(format!(
                        "`{value}` is a value of several features, and is taken for `{feature}={value}`"
                    ));
                    *tag = placed[at].clone();
                }
            }
        }
        placed.retain(|tag| !is_variable(tag));
        self.brackets.push(placed);
        Ok(())
    }

    fn variables(&mut self, tags: &mut Vec<Tag>, outline: &mut Outline) -> Result<(), String> {
        let features = &self.categories.features;
        let mut has_tag = false;
        for mut tag in std::mem::take(tags) {
            match (is_variable(&tag), &tag.feature) {
                (false, _) => {}
                (true, Some(feature)) => {
                    let Some(value) = features.example(feature) else {
                        let lost = format!("{feature}={}", tag.value);
                        self.remarks.lose(
                            &lost,
                            &format!("`{lost}`, as nothing gives that feature a value"),
                        );
                        continue;
                    };
                    // The lines that give the feature its values may all be left out.
                    self.brackets
                        .push(vec![Tag { feature: Some(feature.clone()), value: value.into() }]);
                    outline.cast(&tag.value, Role::Value(feature.clone()))?;
                    outline.variables += 1;
                }
                (true, None) if has_tag => {
                    return Err("an atom has two variables without a feature".into());
                }
                (true, None) => {
                    has_tag = true;
                    outline.cast(&tag.value, Role::Tag)?;
                    outline.variables += features.most();
                    tag.value.insert_str(0, "..");
                }
            }
            tags.push(tag);
        }
        Ok(())
    }
}
