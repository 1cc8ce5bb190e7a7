//! The part of a `.cgb` that is decoded on opening: names, categories and settings.

use super::bytes::{Cursor, put, put_bytes, put_list};
use super::structure::{read_sign, write_sign};
use crate::category::{
    Atom, Cat, Categories, FeatureId, Functor, Mode, Node, Side, Value, ValueId, ValueSet, has,
};
use crate::grammar::{Feature, Grammar, Signature};
use crate::limits;
use crate::notation::Notation;
use crate::settings::{AxiomaticRules, CcgRules, Raising, Settings, TypeChange, WordClass};
use crate::typelogical::Connective;
use crate::unify::{Matching, misplaced};

pub struct Tables {
    pub signature: Signature,
    pub cats: Categories,
    pub settings: Settings,
    /// The categories of entries, the commonest first.
    pub ranked: Vec<Cat>,
    /// The categories by their numbers in the file.
    pub ids: Vec<Cat>,
}

/// The numbers that say what kind of category follows.
mod kind {
    pub const ATOM: u32 = 0;
    pub const VARIABLE: u32 = 1;
    pub const FUNCTOR: u32 = 2;
    pub const PRODUCT: u32 = 3;
    pub const COORDINATOR: u32 = 4;
    pub const SIGNED_FUNCTOR: u32 = 5;
    pub const MARKED: u32 = 6;
}

/// The numbers that say what kind of feature value follows.
mod value {
    pub const IS: u32 = 0;
    pub const VARIABLE: u32 = 1;
    pub const TAGGED: u32 = 2;
    pub const AMONG: u32 = 3;
}

/// Gives the oldest format version that has all that was written, and the settings with their
/// categories as the file numbers them.
pub fn write(grammar: &Grammar, ranked: &[Cat], out: &mut Vec<u8>) -> (u32, Settings) {
    let names = |out: &mut Vec<u8>, names: &[String]| {
        put_list(out, names, |out, name| put_bytes(out, name))
    };
    names(out, &grammar.signature.atoms);
    put_list(out, &grammar.signature.features, |out, feature| {
        put_bytes(out, &feature.name);
        names(out, &feature.values);
    });
    // A fresh table leaves out what no entry uses, and does not depend on the order of the source.
    let mut cats = Categories::default();
    let mut settings = grammar.settings.clone();
    let mut ranked = ranked.to_vec();
    let changes = settings.ccg.changes.iter_mut().map(|change| &mut change.functor);
    for cat in ranked
        .iter_mut()
        .chain(&mut settings.starts)
        .chain(changes.chain(settings.ccg.modal.categories_mut()))
        .chain(settings.structure.postulates.iter_mut().map(|postulate| &mut postulate.rule))
    {
        *cat = cats.adopt(&grammar.cats, *cat);
    }
    settings.start_weights.retain(|(start, _)| grammar.settings.starts.contains(start));
    settings
        .start_weights
        .iter_mut()
        .for_each(|(start, _)| *start = cats.adopt(&grammar.cats, *start));
    put(out, cats.count() - 1);
    Cat::below(cats.count()).skip(1).for_each(|cat| write_node(&cats, cat, out));
    put_list(out, &ranked, |out, cat| put(out, cat.0));
    write_settings(&settings, out);
    let is_newer = |cat| {
        matches!(cats.node(cat), Node::Coordinator(Some(_)))
            || cats.has(cat, has::MODAL)
            || !cats.has_one_role_each(cat, |feature| feature)
            || cats
                .features_of(cat)
                .iter()
                .any(|(_, value)| matches!(value, Value::Tagged(_) | Value::Among(..)))
    };
    let resolves = |cat| cats.clauses(cat).any(|clause| cats.as_atom(clause).is_some());
    let version = |cat| {
        if resolves(cat) || cats.has(cat, has::SIGN) { 3 } else { 1 + u32::from(is_newer(cat)) }
    };
    (Cat::below(cats.count()).map(version).max().unwrap_or(1), settings)
}

fn write_node(cats: &Categories, cat: Cat, out: &mut Vec<u8>) {
    let mut numbers = |numbers: &[u32]| numbers.iter().for_each(|&number| put(out, number));
    match cats.node(cat) {
        Node::Atom(atom, features) => {
            numbers(&[kind::ATOM, atom.0.into(), cats.features(features).len() as u32]);
            for &(feature, value) in cats.features(features) {
                numbers(&[feature.0.into()]);
                match value {
                    Value::Is(value) => numbers(&[value::IS, value.0.into()]),
                    Value::Var(var) => numbers(&[value::VARIABLE, var]),
                    Value::Tagged(var) => numbers(&[value::TAGGED, var]),
                    Value::Among(var, set) => {
                        let values = cats.set(set).values();
                        numbers(&[value::AMONG, var, values.len() as u32]);
                        values.iter().for_each(|value| numbers(&[value.0.into()]));
                    }
                }
            }
        }
        Node::Var(var) => numbers(&[kind::VARIABLE, var]),
        Node::Fun(f) if f.mode.sign().is_some() => {
            numbers(&[kind::SIGNED_FUNCTOR, f.result.0, f.arg.0, f.side as u32])
        }
        Node::Marked(_, inner) => numbers(&[kind::MARKED, inner.0]),
        Node::Fun(f) => numbers(&[kind::FUNCTOR, f.result.0, f.arg.0, f.side as u32, f.mode.0]),
        Node::Product(a, b) => numbers(&[kind::PRODUCT, a.0, b.0]),
        Node::Coordinator(Some(clauses)) => numbers(&[kind::COORDINATOR, clauses.0]),
        Node::Coordinator(None) | Node::Hole(_) => {
            unreachable!("entries hold no holes, and the plain coordinator is implied")
        }
    }
    if let Some(sign) = cats.sign_of(cat) {
        write_sign(sign, out);
    }
}

fn write_settings(settings: &Settings, out: &mut Vec<u8>) {
    let (ccg, axiomatic) = (&settings.ccg, &settings.axiomatic);
    out.extend([
        settings.calculus as u8,
        settings.notation as u8,
        settings.matching as u8,
        settings.sequences.into(),
    ]);
    put_list(out, &settings.starts, |out, cat| put(out, cat.0));
    out.extend(
        ccg.harmonic
            .into_iter()
            .chain(ccg.crossed)
            .chain([ccg.substitution.into(), ccg.raising as u8]),
    );
    put_list(out, &ccg.changes, |out, change| {
        put(out, change.functor.0);
        put_bytes(out, change.meaning.as_deref().unwrap_or_default());
    });
    for atoms in [&ccg.absorbed, &axiomatic.extract, &axiomatic.topicalise] {
        put_list(out, atoms, |out, &atom| put(out, atom.0));
    }
    for pairs in [&axiomatic.predict, &axiomatic.extrapose] {
        put_list(out, pairs, |out, &(a, b)| [a, b].into_iter().for_each(|atom| put(out, atom.0)));
    }
    put_list(out, &settings.classes, |out, (word, class)| {
        put_bytes(out, word);
        put(out, *class as u8);
    });
}

pub fn read(cursor: &mut Cursor) -> Option<Tables> {
    let names = |cursor: &mut Cursor| {
        cursor
            .list(|cursor| cursor.text().map(String::from))
            .filter(|names| names.len() <= limits::NAMES)
    };
    let atoms = names(cursor)?;
    let features = cursor
        .list(|cursor| Some(Feature { name: cursor.text()?.into(), values: names(cursor)? }))?;
    let signature = Signature { atoms, features };
    let mut cats = Categories::default();
    let mut ids = vec![Cat::COORDINATOR];
    for _ in 0..cursor.number()? {
        let cat = read_node(cursor, &signature, &mut cats, &ids)?;
        // A type-changing rule is one level above two written categories.
        if cats.size(cat) > 2 * limits::CATEGORY_SIZE + 1
            || cats.depth(cat) as usize > limits::NESTING + 1
            || cats.sign_count() > limits::SIGNS
        {
            return None;
        }
        ids.push(cat);
    }
    let ranked = cursor.list(|cursor| cursor.one_of(&ids))?;
    let settings = read_settings(cursor, &signature, &cats, &ids)?;
    let changes = settings.ccg.changes.iter().map(|change| &change.functor);
    let sound = signature.features.len() <= limits::NAMES
        && ranked
            .iter()
            .chain(&settings.starts)
            .chain(changes)
            .all(|&cat| is_sound(&cats, &signature, cat))
        && settings.ccg.changes.iter().all(|change| cats.functor(change.functor).is_some());
    sound.then_some(Tables { signature, cats, settings, ranked, ids })
}

/// Reads the number of a category that is not a coordinator.
pub fn read_category(cursor: &mut Cursor, cats: &Categories, ids: &[Cat]) -> Option<Cat> {
    cursor.one_of(ids).filter(|&cat| !cats.is_coordinator(cat))
}

fn read_variable(cursor: &mut Cursor) -> Option<u32> {
    Some(cursor.below(limits::VARIABLES as usize)? as u32)
}

fn read_feature(
    cursor: &mut Cursor,
    signature: &Signature,
    cats: &mut Categories,
) -> Option<(FeatureId, Value)> {
    let feature = FeatureId::new(cursor.below(signature.features.len())?);
    let one = |cursor: &mut Cursor| {
        cursor.below(signature.feature(feature).values.len()).map(ValueId::new)
    };
    let value = match u32::try_from(cursor.number()?).ok()? {
        value::IS => Value::Is(one(cursor)?),
        value::VARIABLE => Value::Var(read_variable(cursor)?),
        value::TAGGED => Value::Tagged(read_variable(cursor)?),
        value::AMONG => {
            let var = read_variable(cursor)?;
            let set: ValueSet = cursor.list(one)?.into_iter().collect();
            (set.values().len() > 1).then(|| cats.among(var, set))?
        }
        _ => return None,
    };
    Some((feature, value))
}

fn read_node(
    cursor: &mut Cursor,
    signature: &Signature,
    cats: &mut Categories,
    ids: &[Cat],
) -> Option<Cat> {
    let node = match u32::try_from(cursor.number()?).ok()? {
        kind::ATOM => {
            let atom = Atom::new(cursor.below(signature.atoms.len())?);
            let features = cursor.list(|cursor| read_feature(cursor, signature, cats))?;
            return features
                .is_sorted_by(|a, b| a.0 < b.0)
                .then(|| cats.atom_with(atom, features.into()));
        }
        kind::VARIABLE => Node::Var(read_variable(cursor)?),
        kind::FUNCTOR => Node::Fun(Functor {
            result: read_category(cursor, cats, ids)?,
            arg: read_category(cursor, cats, ids)?,
            side: cursor.one_of(&[Side::Left, Side::Right])?,
            mode: Mode(u16::try_from(cursor.number()?).ok()?.into()),
        }),
        kind::SIGNED_FUNCTOR => Node::Fun(Functor {
            result: read_category(cursor, cats, ids)?,
            arg: read_category(cursor, cats, ids)?,
            side: cursor.one_of(&[Side::Left, Side::Right])?,
            mode: Mode::of_sign(cats.sign_id(
                &read_sign(cursor).filter(|sign| sign.connective <= Connective::InPlace)?,
            )),
        }),
        kind::MARKED => {
            let inner = read_category(cursor, cats, ids)?;
            let sign = read_sign(cursor)?;
            let is_product = sign.connective <= Connective::WrapLast
                && matches!(cats.node(inner), Node::Product(..));
            (is_product || sign.connective >= Connective::Diamond)
                .then(|| Node::Marked(cats.sign_id(&sign), inner))?
        }
        kind::PRODUCT => {
            Node::Product(read_category(cursor, cats, ids)?, read_category(cursor, cats, ids)?)
        }
        kind::COORDINATOR => Node::Coordinator(Some(read_category(cursor, cats, ids)?)),
        _ => return None,
    };
    Some(cats.intern(node))
}

/// Whether the engines can rely on `cat`, as they do on one that the compiler has made.
pub fn is_sound(cats: &Categories, signature: &Signature, cat: Cat) -> bool {
    let is_clause = |clause| {
        let keeps_shape = |f: Functor| cats.shape(f.arg) == cats.shape(f.result);
        let is_resolution = matches!(cats.features_of(clause), [(_, Value::Is(_))]);
        (is_resolution || cats.functor(clause).is_some_and(keeps_shape))
            && is_sound(cats, signature, clause)
    };
    cats.has_one_role_each(cat, |feature| signature.kin(feature))
        && misplaced(cats, cat).is_none()
        && cats.clauses(cat).all(is_clause)
}

fn read_settings(
    cursor: &mut Cursor,
    signature: &Signature,
    cats: &Categories,
    ids: &[Cat],
) -> Option<Settings> {
    let atom = |cursor: &mut Cursor| cursor.below(signature.atoms.len()).map(Atom::new);
    let pair = |cursor: &mut Cursor| Some((atom(cursor)?, atom(cursor)?));
    let degree = |cursor: &mut Cursor| Some(cursor.below(usize::from(limits::DEGREE) + 1)? as u8);
    let change = |cursor: &mut Cursor| {
        let (functor, meaning) = (read_category(cursor, cats, ids)?, cursor.text()?);
        Some(TypeChange {
            functor,
            meaning: (!meaning.is_empty()).then(|| meaning.into()),
            weight: Default::default(),
        })
    };
    // Fields are read in the order in which they are written here.
    Some(Settings {
        calculus: cursor.one_of(&crate::CALCULI)?,
        notation: cursor.one_of(&Notation::ALL)?,
        matching: cursor.one_of(&[Matching::Unification, Matching::Inclusion])?,
        sequences: cursor.one_of(&[false, true])?,
        starts: cursor.list(|cursor| read_category(cursor, cats, ids))?,
        ccg: CcgRules {
            harmonic: [degree(cursor)?, degree(cursor)?],
            crossed: [degree(cursor)?, degree(cursor)?],
            substitution: cursor.one_of(&[false, true])?,
            raising: cursor.one_of(&[
                Raising::Off,
                Raising::Inner,
                Raising::Full,
                Raising::ForwardInner,
                Raising::BackwardInner,
            ])?,
            changes: cursor.list(change)?,
            absorbed: cursor.list(atom)?,
            modal: Default::default(),
        },
        axiomatic: AxiomaticRules {
            extract: cursor.list(atom)?,
            topicalise: cursor.list(atom)?,
            predict: cursor.list(pair)?,
            extrapose: cursor.list(pair)?,
        },
        classes: cursor
            .list(|cursor| Some((cursor.text()?.into(), cursor.one_of(&WordClass::ALL)?.0)))?,
        ..Settings::default()
    })
}
