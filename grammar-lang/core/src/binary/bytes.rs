//! Numbers and strings as bytes and bits. Reading never trusts its input.

pub fn put(out: &mut Vec<u8>, number: impl TryInto<u64>) {
    let mut number = number.try_into().unwrap_or(u64::MAX);
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

pub fn put_bytes(out: &mut Vec<u8>, bytes: impl AsRef<[u8]>) {
    put(out, bytes.as_ref().len());
    out.extend_from_slice(bytes.as_ref());
}

pub fn put_list<T>(out: &mut Vec<u8>, items: &[T], mut put_item: impl FnMut(&mut Vec<u8>, &T)) {
    put(out, items.len());
    items.iter().for_each(|item| put_item(out, item));
}

/// Writes positive numbers in Elias's gamma code, padded to whole bytes.
pub fn put_gammas(out: &mut Vec<u8>, numbers: impl Iterator<Item = u32>) {
    let (mut pending, mut bits) = (0u128, 0);
    for number in numbers {
        let width = 2 * number.ilog2() + 1;
        pending = pending << width | u128::from(number);
        bits += width;
        while bits >= 8 {
            bits -= 8;
            out.push((pending >> bits) as u8);
        }
    }
    if bits > 0 {
        out.push((pending << (8 - bits)) as u8);
    }
}

/// Reads what [`put_gammas`] wrote.
pub struct Gammas<'a> {
    bytes: &'a [u8],
    bit: usize,
}

impl<'a> Gammas<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Gammas { bytes, bit: 0 }
    }

    #[inline]
    pub fn number(&mut self) -> Option<u32> {
        let rest = self.bytes.get(self.bit / 8..)?;
        let window = rest.first_chunk().copied().unwrap_or_else(|| {
            let mut padded = [0; 8];
            padded[..rest.len()].copy_from_slice(rest);
            padded
        });
        let window = u64::from_be_bytes(window) << (self.bit % 8);
        let width = 2 * window.leading_zeros() + 1;
        self.bit += width as usize;
        (width <= 57).then(|| (window >> (64 - width)) as u32)
    }

    /// The bytes after the last one that was read from.
    pub fn rest(&self) -> Cursor<'a> {
        Cursor(self.bytes.get(self.bit.div_ceil(8)..).unwrap_or_default())
    }
}

pub struct Cursor<'a>(pub &'a [u8]);

impl<'a> Cursor<'a> {
    pub fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.0.split_off(..N)?.try_into().ok()
    }

    #[inline]
    pub fn number(&mut self) -> Option<usize> {
        let mut number = 0u64;
        for shift in (0..63).step_by(7) {
            let byte = *self.0.split_off_first()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return number.try_into().ok();
            }
        }
        None
    }

    pub fn below(&mut self, bound: usize) -> Option<usize> {
        self.number().filter(|&number| number < bound)
    }

    pub fn one_of<T: Copy>(&mut self, choices: &[T]) -> Option<T> {
        choices.get(self.number()?).copied()
    }

    #[inline]
    pub fn bytes(&mut self) -> Option<&'a [u8]> {
        let length = self.number()?;
        self.0.split_off(..length)
    }

    pub fn text(&mut self) -> Option<&'a str> {
        std::str::from_utf8(self.bytes()?).ok()
    }

    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.below(self.0.len())?).map(|_| item(self)).collect()
    }
}
