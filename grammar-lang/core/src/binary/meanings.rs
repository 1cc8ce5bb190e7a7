//! The sections of a `.cgb` that hold the names of sets, and the types for `selection strict`.

use super::bytes::{Cursor, put, put_bytes, put_list};
use crate::category::{FeatureId, ValueId};
use crate::grammar::Signature;
use crate::limits;
use crate::meaning::types::{Ontology, Sort, SortId, WrittenType};
use crate::settings::NamedSet;

pub fn write_sets(sets: &[NamedSet], out: &mut Vec<u8>) {
    put_list(out, sets, |out, set| {
        put_bytes(out, &set.name);
        put(out, set.feature.0);
        put_list(out, set.values.values(), |out, value| put(out, value.0));
    });
}

pub fn read_sets(cursor: &mut Cursor, signature: &Signature) -> Option<Vec<NamedSet>> {
    cursor.list(|cursor| {
        let name = cursor.text()?.into();
        let feature = FeatureId::new(cursor.below(signature.features.len())?);
        let values = cursor.list(|cursor| cursor.below(signature.feature(feature).values.len()))?;
        Some(NamedSet { name, feature, values: values.into_iter().map(ValueId::new).collect() })
    })
}

pub fn write_ontology(ontology: &Ontology, out: &mut Vec<u8>) {
    put_list(out, &ontology.sorts[1..], |out, sort| {
        put_bytes(out, &sort.name);
        put_list(out, &sort.above, |out, above| put(out, above.0));
    });
    let mut constants = Vec::from_iter(&ontology.constants);
    constants.sort_unstable_by_key(|(name, _)| *name);
    put_list(out, &constants, |out, (name, of)| {
        put_bytes(out, name.as_bytes());
        put_bytes(out, ontology.print(of));
    });
}

pub fn read_ontology(cursor: &mut Cursor) -> Option<Ontology> {
    let sort = |cursor: &mut Cursor| {
        let name = cursor.text()?.into();
        let above = cursor.list(|cursor| cursor.below(limits::NAMES + 1).map(SortId::new))?;
        above.is_sorted().then_some(Sort { name, above })
    };
    let mut ontology = Ontology::default();
    ontology.sorts.extend(cursor.list(sort).filter(|sorts| sorts.len() <= limits::NAMES)?);
    let constants = cursor.list(|cursor| {
        let name = cursor.text()?.into();
        let text = cursor.text()?;
        Some((name, WrittenType::parse(text).ok()?.resolve(text, &ontology).ok()?))
    })?;
    ontology.constants.extend(constants);
    Some(ontology)
}
