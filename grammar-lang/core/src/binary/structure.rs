//! The section of a `.cgb` that holds the rules of `calculus typelogical`.

use super::bytes::{Cursor, put, put_bytes, put_list};
use super::tables::Tables;
use crate::category::Atom;
use crate::typelogical::{Connective, Postulate, Ready, Sign, Structure, fault_of_postulate};

pub fn write_sign(sign: &Sign, out: &mut Vec<u8>) {
    put(out, sign.connective as u8);
    put_bytes(out, sign.name.as_bytes());
}

pub fn read_sign(cursor: &mut Cursor) -> Option<Sign> {
    Some(Sign::new(cursor.one_of(&Connective::ALL)?, cursor.text()?))
}

pub fn write(structure: &Structure, out: &mut Vec<u8>) {
    put_list(out, &structure.ready, |out, &form| put(out, form as u8));
    put_list(out, &structure.postulates, |out, postulate| {
        put_bytes(out, postulate.name.as_bytes());
        put(out, postulate.rule.0);
    });
    put_list(out, structure.external.as_deref().unwrap_or_default(), |out, sign| {
        write_sign(sign, out)
    });
    put_list(out, &structure.discontinuous, |out, atom| put(out, atom.0));
}

pub fn read(cursor: &mut Cursor, tables: &Tables) -> Option<Structure> {
    let postulate = |cursor: &mut Cursor| {
        let name = cursor.text()?.into();
        let rule = cursor.one_of(&tables.ids)?;
        fault_of_postulate(&tables.cats, rule).is_none().then_some(Postulate { name, rule })
    };
    Some(Structure {
        ready: cursor.list(|cursor| cursor.one_of(&Ready::ALL))?,
        postulates: cursor.list(postulate)?,
        external: Some(cursor.list(read_sign)?).filter(|signs| !signs.is_empty()),
        discontinuous: cursor
            .list(|cursor| cursor.below(tables.signature.atoms.len()).map(Atom::new))?,
    })
}
