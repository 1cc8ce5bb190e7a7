//! The section of a `.cgb` that holds the rules of multimodal CCG.

use super::bytes::{Cursor, put, put_list};
use super::tables::{Tables, is_sound, read_category};
use crate::category::{FeatureId, Side};
use crate::limits;
use crate::settings::{Combination, ModalRules, Raise, Restricted};

pub fn write(rules: &ModalRules, out: &mut Vec<u8>) {
    put_list(out, &rules.restricted, |out, rule| {
        let degree = match rule.combination {
            Combination::Composition(degree) => degree,
            Combination::Substitution => 0,
        };
        out.extend([degree, rule.side as u8, rule.crossed.into()]);
        for list in [&rule.of, &rule.with, &rule.over] {
            put_list(out, list, |out, cat| put(out, cat.0));
        }
    });
    put_list(out, &rules.raisings, |out, raise| {
        [raise.side as u32, raise.of.0, raise.to.0].into_iter().for_each(|each| put(out, each));
    });
    out.extend([rules.unmixed, rules.is_like_openccg].map(u8::from));
    put_list(out, &rules.distributed, |out, feature| put(out, feature.0));
}

pub fn read(cursor: &mut Cursor, tables: &Tables) -> Option<ModalRules> {
    let Tables { signature, cats, ids, .. } = tables;
    let side = |cursor: &mut Cursor| cursor.one_of(&[Side::Left, Side::Right]);
    let category = |cursor: &mut Cursor| {
        read_category(cursor, cats, ids).filter(|&cat| is_sound(cats, signature, cat))
    };
    let restricted = |cursor: &mut Cursor| {
        Some(Restricted {
            combination: match cursor.below(usize::from(limits::DEGREE) + 1)? {
                0 => Combination::Substitution,
                degree => Combination::Composition(degree as u8),
            },
            side: side(cursor)?,
            crossed: cursor.one_of(&[false, true])?,
            of: cursor.list(category)?,
            with: cursor.list(category)?,
            over: cursor.list(category)?,
            weight: Default::default(),
        })
    };
    let raise = |cursor: &mut Cursor| {
        Some(Raise {
            side: side(cursor)?,
            of: category(cursor)?,
            to: category(cursor)?,
            weight: Default::default(),
        })
    };
    Some(ModalRules {
        restricted: cursor.list(restricted)?,
        raisings: cursor.list(raise)?,
        unmixed: cursor.one_of(&[false, true])?,
        is_like_openccg: cursor.one_of(&[false, true])?,
        distributed: cursor
            .list(|cursor| cursor.below(signature.features.len()).map(FeatureId::new))?,
    })
}
