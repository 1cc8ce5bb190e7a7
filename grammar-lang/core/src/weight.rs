//! Weights, and the scores that they multiply to.
//!
//! A weight is a decimal number, so that it is stored and printed as it was written. Searches add
//! [`Cost`]s instead, which are whole numbers. So a sum does not depend on the order of its parts,
//! and two derivations with the same parts tie exactly.

use std::fmt;

/// A positive number with seven significant digits.
///
/// ```text
/// | power of ten, plus 128: 8 bits | digits, from 1,000,000 to 9,999,999: 24 bits |
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Weight(u32);

impl Default for Weight {
    fn default() -> Weight {
        Weight::ONE
    }
}

impl Weight {
    const FIRST: u32 = 1_000_000;
    pub const ONE: Weight = Weight(128 << 24 | Weight::FIRST);
    /// The powers of ten that a weight can have.
    pub const POWERS: std::ops::RangeInclusive<i32> = -100..=100;

    fn from_parts(digits: u32, power: i32) -> Option<Weight> {
        let is_sound =
            (Self::FIRST..10 * Self::FIRST).contains(&digits) && Self::POWERS.contains(&power);
        is_sound.then(|| Weight(((power + 128) as u32) << 24 | digits))
    }

    fn parts(self) -> (u32, i32) {
        (self.0 & 0xff_ffff, (self.0 >> 24) as i32 - 128)
    }

    /// `None` unless `value` is positive and within the [`POWERS`](Self::POWERS).
    pub fn new(value: f64) -> Option<Weight> {
        if !value.is_normal() || value < 0.0 {
            return None;
        }
        let power = value.log10().floor() as i32;
        let digits = (value * 10f64.powi(6 - power.clamp(-200, 200))).round() as u32;
        // Rounding can carry into an eighth digit.
        Weight::from_parts(digits, power).or_else(|| Weight::from_parts(digits / 10, power + 1))
    }

    /// The digits without their trailing zeros, and the power of ten of the first, plus 128.
    pub fn packed(self) -> (u32, u8) {
        let mut digits = self.parts().0;
        while digits.is_multiple_of(10) {
            digits /= 10;
        }
        (digits, (self.0 >> 24) as u8)
    }

    pub fn unpacked(mut digits: u32, power: u8) -> Option<Weight> {
        while (1..Self::FIRST).contains(&digits) {
            digits *= 10;
        }
        Weight::from_parts(digits, i32::from(power) - 128)
    }

    pub fn value(self) -> f64 {
        self.to_string().parse().unwrap_or(1.0)
    }

    #[inline]
    pub fn cost(self) -> Cost {
        if self == Weight::ONE {
            return Cost::ZERO;
        }
        let (digits, power) = self.parts();
        let logarithm = f64::from(digits).ln() + f64::from(power - 6) * std::f64::consts::LN_10;
        Cost((-logarithm * Cost::UNIT).round() as i64)
    }

    /// ` @0.5`, or nothing for 1.
    pub fn annotation(self) -> String {
        if self == Weight::ONE { String::new() } else { format!(" @{self}") }
    }
}

/// Writes digits of which the first has this `power` of ten: `0.025`, `12` or `2.5e-9`.
fn write_decimal(f: &mut fmt::Formatter<'_>, digits: &str, power: i64) -> fmt::Result {
    let (first, rest) = digits.trim_end_matches('0').split_at(1);
    match power {
        -4..0 => write!(f, "0.{}{first}{rest}", "0".repeat((-power - 1) as usize)),
        0..7 if rest.len() <= power as usize => write!(f, "{first}{rest:0<0$}", power as usize),
        0..7 => write!(f, "{first}{}.{}", &rest[..power as usize], &rest[power as usize..]),
        _ if rest.is_empty() => write!(f, "{first}e{power}"),
        _ => write!(f, "{first}.{rest}e{power}"),
    }
}

impl fmt::Display for Weight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (digits, power) = self.parts();
        write_decimal(f, &digits.to_string(), power.into())
    }
}

/// Minus the natural logarithm of a weight, in units of 2⁻³⁶. Less is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cost(pub i64);

impl Cost {
    pub const ZERO: Cost = Cost(0);
    const UNIT: f64 = (1u64 << 36) as f64;
}

impl std::ops::Add for Cost {
    type Output = Cost;

    #[inline]
    fn add(self, other: Cost) -> Cost {
        Cost(self.0.saturating_add(other.0))
    }
}

impl std::iter::Sum for Cost {
    fn sum<I: Iterator<Item = Cost>>(costs: I) -> Cost {
        costs.fold(Cost::ZERO, |sum, cost| sum + cost)
    }
}

/// What a derivation weighs: the product of the weights of its entries, rules and start category.
///
/// It prints with six significant digits, however small it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Score(Cost);

impl Cost {
    pub fn score(self) -> Score {
        Score(self)
    }

    pub fn of(score: Score) -> Cost {
        score.0
    }
}

impl Score {
    /// The product. For a long sentence it can be too small for an `f64`, and is then 0.
    pub fn value(self) -> f64 {
        // Nine digits are certain, and rounding to them makes 0.3 × 0.7 equal 0.21.
        format!("{:.8e}", self.ln().exp()).parse().unwrap_or(0.0)
    }

    /// The natural logarithm of the product.
    pub fn ln(self) -> f64 {
        self.0.0.saturating_neg() as f64 / Cost::UNIT
    }
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let logarithm = self.ln() / std::f64::consts::LN_10;
        let power = logarithm.floor();
        let digits = (10f64.powf(logarithm - power + 5.0).round() as u32).to_string();
        write_decimal(f, &digits, power as i64 + digits.len() as i64 - 6)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_weight_prints_as_it_was_written_and_survives_packing() {
        for text in ["1", "0.3", "20", "12.5", "0.00025", "2.5e-9", "1e-100", "9999999", "1e7"] {
            let weight = Weight::new(text.parse().unwrap()).unwrap();
            assert_eq!(weight.to_string(), text);
            let (digits, power) = weight.packed();
            assert_eq!(Weight::unpacked(digits, power), Some(weight));
        }
        assert_eq!(Weight::new(0.99999999), Some(Weight::ONE));
        assert_eq!([0.0, -1.0, 1e-101, f64::NAN, f64::INFINITY].map(Weight::new), [None; 5]);
        assert!(Weight::new(0.9) < Weight::new(1.1));
    }

    #[test]
    fn a_score_is_the_product_even_past_the_range_of_floats() {
        let score =
            |weights: &[f64]| Score(weights.iter().map(|&w| Weight::new(w).unwrap().cost()).sum());
        assert_eq!(
            (score(&[0.3, 0.7]).value(), score(&[0.3, 0.7]).to_string()),
            (0.21, "0.21".into())
        );
        assert_eq!(score(&[0.5, 2.0]).to_string(), "1");
        assert_eq!(score(&[2e-90; 5]).to_string(), "3.2e-449");
    }
}
