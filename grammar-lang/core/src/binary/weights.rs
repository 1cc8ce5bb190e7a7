//! Weights in a `.cgb`. The section holds those of the settings, and by being there it says that
//! each entry is followed by its own.

use super::bytes::{Cursor, put};
use crate::settings::Settings;
use crate::weight::Weight;

pub fn put_weight(out: &mut Vec<u8>, weight: Weight) {
    let (digits, power) = weight.packed();
    put(out, digits);
    out.push(power);
}

pub fn read_weight(cursor: &mut Cursor) -> Option<Weight> {
    let digits = u32::try_from(cursor.number()?).ok()?;
    let [power] = cursor.array()?;
    Weight::unpacked(digits, power)
}

pub fn write(settings: &Settings, out: &mut Vec<u8>) {
    let starts = settings.starts.iter().map(|&start| settings.start_weight(start));
    starts.chain(settings.ccg.weights()).for_each(|weight| put_weight(out, weight));
}

pub fn read(cursor: &mut Cursor, settings: &mut Settings) -> Option<()> {
    for &start in &settings.starts {
        let weight = read_weight(cursor)?;
        settings.start_weights.extend((weight != Weight::ONE).then_some((start, weight)));
    }
    settings.ccg.weights_mut().try_for_each(|weight| read_weight(cursor).map(|read| *weight = read))
}
