//! Every word with its categories, made in the steps and the order in which OpenCCG makes them.

use super::Remark;
use super::category::Category;
use super::coarticulation;
use super::hierarchy::Hierarchy;
use super::inheritance::{distribute, inherit};
use super::lexicon::{Entry, Family, Form, Lexicon};
use super::logic::DEFAULT;
use super::tokens::Token;
use rustc_hash::{FxHashMap, FxHashSet};

/// Open families and coarticulations multiply the words, so small files can ask for any amount of work.
const MOST_SENSES: usize = 2_000_000;

/// A family, and one of its entries.
pub type Origin = (usize, usize);

/// One category of one word.
#[derive(Clone)]
pub struct Sense {
    pub token: Token,
    pub origin: Origin,
    pub category: usize,
    /// What `[*DEFAULT*]` stands for.
    pub predicate: String,
}

pub struct Words<'l> {
    pub lexicon: &'l Lexicon<'l>,
    pub senses: Vec<Sense>,
    /// Each occurs once, and is [settled](super::sharing::settled).
    pub categories: Vec<Category>,
    numbers: FxHashMap<Category, usize>,
}

impl<'l> Words<'l> {
    pub fn of(
        lexicon: &'l Lexicon<'l>,
        hierarchy: &Hierarchy,
        losses: &mut Vec<Remark>,
    ) -> Result<Words<'l>, Remark> {
        let mut words = Words {
            lexicon,
            senses: Default::default(),
            categories: Default::default(),
            numbers: Default::default(),
        };
        let index = Index::of(lexicon);
        let mut used = FxHashSet::default();
        let mut marks = Vec::new();
        for form in &lexicon.forms {
            let entries = index.entries(form);
            if entries.is_empty() {
                losses.push(form.element.left_out(why_no_entry(lexicon, form)));
            }
            for (origin, predicate) in entries {
                used.insert(origin);
                let entry = &lexicon.families[origin.0].entries[origin.1];
                match category(lexicon, hierarchy, form, entry, predicate) {
                    Ok(category) if form.is_coarticulation => marks.push((form, category)),
                    Ok(category) => words
                        .add(form.token.clone(), (origin, predicate), category)
                        .map_err(|cause| form.element.remark(cause))?,
                    Err(feature) => losses.push(entry.element.left_out(format!(
                        "this entry for `{}`, as atoms with one id differ in `{feature}`",
                        form.token.text()
                    ))),
                }
            }
        }
        coarticulation::add(&mut words, &marks, hierarchy)?;
        for (number, family) in lexicon.families.iter().enumerate() {
            note_unused(family, |entry| used.contains(&(number, entry)), losses);
        }
        Ok(words)
    }

    pub fn add(
        &mut self,
        token: Token,
        (origin, predicate): (Origin, &str),
        category: Category,
    ) -> Result<(), String> {
        if self.senses.len() == MOST_SENSES {
            return Err(format!(
                "the words have over {MOST_SENSES} categories, which is the limit"
            ));
        }
        let category = *self.numbers.entry(category).or_insert_with_key(|category| {
            self.categories.push(category.clone());
            self.categories.len() - 1
        });
        self.senses.push(Sense { token, origin, category, predicate: predicate.into() });
        Ok(())
    }
}

/// The word may have entries as another part of speech, so this names the one that has none.
fn why_no_entry(lexicon: &Lexicon, form: &Form) -> String {
    let word = form.token.text();
    let part = form.part_of_speech;
    let families = lexicon.families.iter().filter(|family| family.part_of_speech == part);
    let families: Vec<&Family> = families.collect();
    let is_member = |family: &&Family| {
        !family.is_closed || family.members.iter().any(|member| member.stem == form.stem)
    };
    match families.first() {
        None => format!("no family has the part of speech `{part}`, which `{word}` has here"),
        Some(_) if families.iter().any(is_member) => {
            format!("every entry for `{word}` as `{part}` is inactive, excluded or for other stems")
        }
        Some(family) => format!(
            "`{word}` as `{part}`, since the family `{}` is closed and has no member `{}`",
            family.name, form.stem
        ),
    }
}

fn note_unused(family: &Family, is_used: impl Fn(usize) -> bool, losses: &mut Vec<Remark>) {
    let entries = family.entries.iter().enumerate();
    if !entries.clone().any(|(number, _)| is_used(number)) {
        losses.push(family.element.left_out(format!("no word has the family `{}`", family.name)));
        return;
    }
    for (_, entry) in entries.filter(|&(number, entry)| entry.is_active && !is_used(number)) {
        let name = format!("{}.{}", family.name, entry.name);
        losses.push(entry.element.left_out(format!("no word has the entry `{name}`")));
    }
}

fn category(
    lexicon: &Lexicon,
    hierarchy: &Hierarchy,
    form: &Form,
    entry: &Entry,
    predicate: &str,
) -> Result<Category, String> {
    let mut atoms = entry.category.atoms.clone();
    let mut logic = entry.logic.clone();
    for used in form.element.list("macros").filter_map(|name| lexicon.macros.get(name)) {
        for structure in &used.structures {
            for atom in atoms.iter_mut().filter(|atom| atom.id == structure.id) {
                atom.features.extend(structure.features.clone());
            }
        }
        logic.extend(&used.logic);
    }
    if let Some(class) = form.element.attribute("class") {
        logic.classify(class, hierarchy);
    }
    let values = atoms.iter_mut().flat_map(|atom| atom.features.values_mut());
    for value in values.filter(|value| value.range.sort == DEFAULT) {
        value.range.sort = predicate.into();
    }
    logic.sort_indices(&mut atoms, hierarchy);
    logic.name_heads(&mut atoms, form.part_of_speech);
    distribute(&mut atoms, &lexicon.distributive);
    inherit(&mut atoms, &lexicon.attested);
    let atoms = logic.form.settle(&atoms, hierarchy)?;
    Ok(Category { shape: entry.category.shape.clone(), atoms, form: logic.form })
}

/// The three ways from a word to an entry. A stem always goes with its part of speech.
struct Index<'l> {
    families: &'l [Family<'l>],
    /// Families, each with the predicate that it gives the stem.
    by_member: FxHashMap<(&'l str, &'l str), Vec<(usize, &'l str)>>,
    by_own_stem: FxHashMap<(&'l str, &'l str), Vec<Origin>>,
    open: FxHashMap<&'l str, Vec<usize>>,
}

impl<'l> Index<'l> {
    fn of(lexicon: &'l Lexicon<'l>) -> Index<'l> {
        let mut index = Index {
            families: &lexicon.families,
            by_member: Default::default(),
            by_own_stem: Default::default(),
            open: Default::default(),
        };
        for (number, family) in lexicon.families.iter().enumerate() {
            let part = family.part_of_speech;
            for member in &family.members {
                let families = index.by_member.entry((member.stem, part)).or_default();
                families.push((number, member.predicate));
            }
            for (at, entry) in family.entries.iter().enumerate() {
                if let Some(stem) = entry.stem {
                    index.by_own_stem.entry((stem, part)).or_default().push((number, at));
                }
            }
            if !family.is_closed {
                index.open.entry(part).or_default().push(number);
            }
        }
        index
    }

    /// The entries that `form` has, each with its predicate.
    fn entries(&self, form: &'l Form) -> Vec<(Origin, &'l str)> {
        let stem = form.stem.as_str();
        let part = form.part_of_speech;
        let mut families = self.by_member.get(&(stem, part)).cloned().unwrap_or_default();
        let mut own = self.by_own_stem.get(&(stem, part)).cloned().unwrap_or_default();
        let mut open = self.open.get(part).cloned().unwrap_or_default();
        open.retain(|open| families.iter().all(|(family, _)| family != open));
        // A date or a number is its own predicate, which no member has.
        if form.token.class_pattern().is_some() {
            families.clear();
            own.clear();
        }
        families.extend(open.into_iter().map(|family| (family, stem)));
        let mut found: Vec<_> = own.into_iter().map(|origin| (origin, stem)).collect();
        for (family, predicate) in families {
            let entries = self.families[family].entries.iter().enumerate();
            let general = entries.filter(|(_, entry)| entry.stem.is_none());
            found.extend(general.map(|(entry, _)| ((family, entry), predicate)));
        }
        found.retain(|&((family, entry), _)| {
            let family = &self.families[family];
            let entry = &family.entries[entry];
            let is_named = |name: &str| family.names_of(entry).iter().any(|own| own == name);
            entry.is_active && !form.element.list("excluded").any(is_named)
        });
        found
    }
}
