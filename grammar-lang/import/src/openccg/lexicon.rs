//! The families of `lexicon.xml`, and the words and macros of `morph.xml`.

use super::Remark;
use super::category::{Atom, Category, CategoryReader, structure};
use super::inheritance::Attested;
use super::logic::{DEFAULT, Logic};
use super::tokens::Token;
use super::xml::Element;
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Lexicon<'x> {
    pub families: Vec<Family<'x>>,
    pub forms: Vec<Form<'x>>,
    pub macros: FxHashMap<&'x str, Macro>,
    pub distributive: Vec<&'x str>,
    pub attested: Attested,
}

pub struct Family<'x> {
    pub element: &'x Element,
    /// Its part of speech, if it has no name.
    pub name: &'x str,
    pub part_of_speech: &'x str,
    /// Only its members have it, and not every word of its part of speech.
    pub is_closed: bool,
    pub entries: Vec<Entry<'x>>,
    pub members: Vec<Member<'x>>,
}

pub struct Entry<'x> {
    pub element: &'x Element,
    pub name: &'x str,
    /// It is for this stem alone, whatever the family's members are.
    pub stem: Option<&'x str>,
    pub is_active: bool,
    pub category: Category,
    pub logic: Logic,
}

pub struct Member<'x> {
    pub stem: &'x str,
    pub predicate: &'x str,
}

/// An entry of the morphology.
pub struct Form<'x> {
    pub element: &'x Element,
    pub token: Token,
    pub stem: String,
    pub part_of_speech: &'x str,
    /// It is a mark that other words can bear.
    pub is_coarticulation: bool,
}

#[derive(Default)]
pub struct Macro {
    /// Each overwrites features of the atoms with its id.
    pub structures: Vec<Atom>,
    pub logic: Logic,
}

impl<'x> Lexicon<'x> {
    pub fn read(lexicon: &'x Element, morphology: &'x Element, losses: &mut Vec<Remark>) -> Self {
        let families = each_sound(lexicon.all("family"), losses, family);
        let forms = each_sound(morphology.all("entry"), losses, |element, _| form(element));
        let mut macros = FxHashMap::<&str, Macro>::default();
        for (name, read) in each_sound(morphology.all("macro"), losses, named_macro) {
            let known = macros.entry(name).or_default();
            known.structures.extend(read.structures);
            known.logic = read.logic;
        }
        let distributive = lexicon.all("distributive-features").last();
        let entries = families.iter().flat_map(|family| &family.entries);
        let lexicon = Lexicon {
            attested: Attested::on(entries.flat_map(|entry| &entry.category.atoms)),
            distributive: distributive.iter().flat_map(|element| element.list("attrs")).collect(),
            families,
            forms,
            macros,
        };
        lexicon.note_unknown_names(losses);
        lexicon
    }

    fn note_unknown_names(&self, losses: &mut Vec<Remark>) {
        let excludable = self
            .families
            .iter()
            .flat_map(|family| family.entries.iter().flat_map(|entry| family.names_of(entry)));
        let excludable: FxHashSet<String> = excludable.collect();
        for Form { element, .. } in &self.forms {
            for name in element.list("macros").filter(|name| !self.macros.contains_key(name)) {
                losses.push(element.left_out(format!("there is no macro `{name}`")));
            }
            for name in element.list("excluded").filter(|&name| !excludable.contains(name)) {
                losses.push(
                    element.left_out(format!("there is no family or entry `{name}` to exclude")),
                );
            }
        }
    }
}

impl Family<'_> {
    /// The names by which a word can exclude `entry`.
    pub fn names_of(&self, entry: &Entry) -> [String; 3] {
        [self.name.into(), entry.name.into(), format!("{}.{}", self.name, entry.name)]
    }
}

/// What `read` makes of `elements`, with a note on those that it cannot read.
fn each_sound<'x, T>(
    elements: impl Iterator<Item = &'x Element>,
    losses: &mut Vec<Remark>,
    read: impl Fn(&'x Element, &mut Vec<Remark>) -> Result<T, Remark>,
) -> Vec<T> {
    let sound = |element| read(element, losses).map_err(|fault| losses.push(fault.left_out())).ok();
    elements.filter_map(sound).collect()
}

fn family<'x>(element: &'x Element, losses: &mut Vec<Remark>) -> Result<Family<'x>, Remark> {
    let part_of_speech = element.attribute("pos").unwrap_or_default();
    Ok(Family {
        element,
        name: element.attribute("name").unwrap_or(part_of_speech),
        part_of_speech,
        is_closed: element.attribute("closed") == Some("true"),
        entries: each_sound(element.all("entry"), losses, entry),
        members: each_sound(element.all("member"), losses, |member, _| {
            let stem = member.required("stem")?;
            Ok(Member { stem, predicate: member.attribute("pred").unwrap_or(stem) })
        }),
    })
}

fn entry<'x>(element: &'x Element, losses: &mut Vec<Remark>) -> Result<Entry<'x>, Remark> {
    let mut reading = CategoryReader::new(losses);
    let shape = reading.with_form(element.first_child()?)?;
    Ok(Entry {
        element,
        name: element.attribute("name").unwrap_or_default(),
        stem: element.attribute("stem").filter(|&stem| stem != DEFAULT),
        is_active: element.attribute("active") != Some("false"),
        category: Category { shape, atoms: reading.atoms, form: Default::default() },
        logic: reading.logic,
    })
}

fn form(element: &Element) -> Result<Form<'_>, Remark> {
    let word = element.required("word")?;
    let is_coarticulation = element.is_true("coart");
    let token = if is_coarticulation {
        Token::factored(word).filter(|token| !token.factors.is_empty()).ok_or_else(|| {
            element.remark(format!("the coarticulation `{word}` is not written as `NAME-value`"))
        })?
    } else {
        Token::read(word)
    };
    if !is_coarticulation && !token.can_be_typed() {
        return Err(element.remark(format!("{word:?} is not one token of a sentence")));
    } else if token.form == "[*NE*]" {
        return Err(element.remark("OpenCCG's default tokenizer finds no named entities"));
    }
    Ok(Form {
        element,
        stem: element.attribute("stem").unwrap_or(&token.form).into(),
        part_of_speech: element.attribute("pos").unwrap_or_default(),
        token,
        is_coarticulation,
    })
}

fn named_macro<'x>(
    element: &'x Element,
    losses: &mut Vec<Remark>,
) -> Result<(&'x str, Macro), Remark> {
    let name = element.abbreviated("name").ok_or_else(|| element.lacks("name"))?;
    let structures = element.all("fs").map(|fs| structure(fs, losses)).collect::<Result<_, _>>()?;
    let mut logic = Logic::default();
    for formula in element.all("lf") {
        logic.add(formula);
    }
    Ok((name, Macro { structures, logic }))
}
