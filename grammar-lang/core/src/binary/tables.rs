//! The part of a `.cgb` that is decoded on opening: names, categories and settings.

use super::bytes::{Cursor, put, put_bytes, put_list};
use crate::category::{Atom, Cat, Categories, Functor, Mode, Node, Side, Value};
use crate::grammar::{Feature, Grammar, Signature};
use crate::limits;
use crate::notation::Notation;
use crate::settings::{
    AxiomaticRules, Calculus, CcgRules, Raising, Settings, TypeChange, WordClass,
};
use crate::unify::Matching;

pub struct Tables {
    pub signature: Signature,
    pub cats: Categories,
    pub settings: Settings,
    /// The categories of entries, the commonest first.
    pub ranked: Vec<Cat>,
}

pub fn write(grammar: &Grammar, ranked: &[Cat], out: &mut Vec<u8>) {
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
    for cat in ranked.iter_mut().chain(&mut settings.starts).chain(changes) {
        *cat = cats.adopt(&grammar.cats, *cat);
    }
    put(out, cats.count() - 1);
    (1..cats.count()).for_each(|at| write_node(&cats, Cat(at as u32), out));
    put_list(out, &ranked, |out, cat| put(out, cat.0));
    write_settings(&settings, out);
}

fn write_node(cats: &Categories, cat: Cat, out: &mut Vec<u8>) {
    let mut numbers = |numbers: &[u32]| numbers.iter().for_each(|&number| put(out, number));
    match cats.node(cat) {
        Node::Atom(atom, features) => {
            numbers(&[0, atom.into(), cats.features(features).len() as u32]);
            for &(feature, value) in cats.features(features) {
                match value {
                    Value::Is(value) => numbers(&[feature.into(), 0, value.into()]),
                    Value::Var(var) => numbers(&[feature.into(), 1, var]),
                }
            }
        }
        Node::Var(var) => numbers(&[1, var]),
        Node::Fun(f) => numbers(&[2, f.result.0, f.arg.0, f.side as u32, f.mode.0.into()]),
        Node::Product(a, b) => numbers(&[3, a.0, b.0]),
        Node::Coordinator | Node::Hole(_) => {
            unreachable!("entries hold no holes, and the coordinator is implied")
        }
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
        put_list(out, atoms, |out, &atom| put(out, atom));
    }
    for pairs in [&axiomatic.predict, &axiomatic.extrapose] {
        put_list(out, pairs, |out, &(a, b)| [a, b].into_iter().for_each(|atom| put(out, atom)));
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
        {
            return None;
        }
        ids.push(cat);
    }
    let ranked = cursor.list(|cursor| cursor.one_of(&ids))?;
    let settings = read_settings(cursor, &signature, &ids[1..])?;
    let sound = signature.features.len() <= limits::NAMES
        && settings.ccg.changes.iter().all(|change| cats.functor(change.functor).is_some());
    sound.then_some(Tables { signature, cats, settings, ranked })
}

/// Reads the number of a category other than the coordinator; `ids` starts after it.
fn read_category(cursor: &mut Cursor, ids: &[Cat]) -> Option<Cat> {
    ids.get(cursor.number()?.checked_sub(1)?).copied()
}

fn read_node(
    cursor: &mut Cursor,
    signature: &Signature,
    cats: &mut Categories,
    ids: &[Cat],
) -> Option<Cat> {
    let variable =
        |cursor: &mut Cursor| Some(cursor.below(2 * limits::CATEGORY_SIZE as usize)? as u32);
    let node = match cursor.number()? {
        0 => {
            let atom = cursor.below(signature.atoms.len())? as Atom;
            let features = cursor.list(|cursor| {
                let feature = cursor.below(signature.features.len())?;
                let value = match cursor.one_of(&[false, true])? {
                    false => {
                        Value::Is(cursor.below(signature.features[feature].values.len())? as u16)
                    }
                    true => Value::Var(variable(cursor)?),
                };
                Some((feature as u16, value))
            })?;
            return features
                .is_sorted_by(|a, b| a.0 < b.0)
                .then(|| cats.atom_with(atom, features.into()));
        }
        1 => Node::Var(variable(cursor)?),
        2 => Node::Fun(Functor {
            result: read_category(cursor, &ids[1..])?,
            arg: read_category(cursor, &ids[1..])?,
            side: cursor.one_of(&[Side::Left, Side::Right])?,
            mode: Mode(cursor.below(8)? as u8),
        }),
        3 => Node::Product(read_category(cursor, &ids[1..])?, read_category(cursor, &ids[1..])?),
        _ => return None,
    };
    let cat = cats.intern(node);
    kinds_agree(cats, cat).then_some(cat)
}

/// Whether each variable of `cat` stands either for a category or for one feature.
fn kinds_agree(cats: &Categories, cat: Cat) -> bool {
    let mut kinds = vec![None; cats.variables(cat) as usize];
    let mut agree = true;
    if !kinds.is_empty() {
        let mut note =
            |var: u32, kind: Option<u16>| agree &= *kinds[var as usize].get_or_insert(kind) == kind;
        cats.walk(cat, &mut |part| match cats.node(part) {
            Node::Var(var) => note(var, None),
            Node::Atom(_, features) => {
                cats.features(features).iter().for_each(|&(feature, value)| {
                    if let Value::Var(var) = value {
                        note(var, Some(feature));
                    }
                })
            }
            _ => {}
        });
    }
    agree
}

fn read_settings(cursor: &mut Cursor, signature: &Signature, ids: &[Cat]) -> Option<Settings> {
    let atom = |cursor: &mut Cursor| Some(cursor.below(signature.atoms.len())? as Atom);
    let pair = |cursor: &mut Cursor| Some((atom(cursor)?, atom(cursor)?));
    let degree = |cursor: &mut Cursor| Some(cursor.below(usize::from(limits::DEGREE) + 1)? as u8);
    let change = |cursor: &mut Cursor| {
        let (functor, meaning) = (read_category(cursor, ids)?, cursor.text()?);
        Some(TypeChange { functor, meaning: (!meaning.is_empty()).then(|| meaning.into()) })
    };
    // Fields are read in the order in which they are written here.
    Some(Settings {
        calculus: cursor.one_of(&Calculus::ALL)?,
        notation: cursor.one_of(&Notation::ALL)?,
        matching: cursor.one_of(&[Matching::Unification, Matching::Inclusion])?,
        sequences: cursor.one_of(&[false, true])?,
        starts: cursor.list(|cursor| read_category(cursor, ids))?,
        ccg: CcgRules {
            harmonic: [degree(cursor)?, degree(cursor)?],
            crossed: [degree(cursor)?, degree(cursor)?],
            substitution: cursor.one_of(&[false, true])?,
            raising: cursor.one_of(&[Raising::Off, Raising::Inner, Raising::Full])?,
            changes: cursor.list(change)?,
            absorbed: cursor.list(atom)?,
        },
        axiomatic: AxiomaticRules {
            extract: cursor.list(atom)?,
            topicalise: cursor.list(atom)?,
            predict: cursor.list(pair)?,
            extrapose: cursor.list(pair)?,
        },
        classes: cursor
            .list(|cursor| Some((cursor.text()?.into(), cursor.one_of(&WordClass::ALL)?.0)))?,
    })
}
