//! What an atom says about its features.

use crate::id;
use smallvec::SmallVec;

id! {
    /// One of the grammar's features.
    pub struct FeatureId(u16);
}

id! {
    /// One of the values of a feature.
    pub struct ValueId(u16);
}

id! {
    /// A [`ValueSet`] in a table of categories.
    pub struct SetId(u32);
}

/// What an atom says about one feature. Feature and category variables share one numbering.
///
/// A set of values is always a variable, even where it is written as plain `nom|acc`. So one entry
/// with a set behaves exactly as the entries with each of its values do together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Is(ValueId),
    Var(u32),
    /// A variable that a tag such as `..?a` stands for. It differs from `Var` only in how it is printed.
    Tagged(u32),
    /// A variable that is held to two or more values. Within a category, all its occurrences have the same set.
    Among(u32, SetId),
}

impl Value {
    #[inline]
    pub fn variable(self) -> Option<u32> {
        match self {
            Value::Is(_) => None,
            Value::Var(var) | Value::Tagged(var) | Value::Among(var, _) => Some(var),
        }
    }
}

/// Features with their values, sorted by feature.
pub type FeatureList = SmallVec<[(FeatureId, Value); 4]>;

/// Some values of one feature, in order and each once.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct ValueSet(SmallVec<[ValueId; 8]>);

impl ValueSet {
    pub fn values(&self) -> &[ValueId] {
        &self.0
    }

    pub fn contains(&self, value: ValueId) -> bool {
        self.0.binary_search(&value).is_ok()
    }

    pub fn intersection(&self, other: &ValueSet) -> ValueSet {
        ValueSet(self.0.iter().copied().filter(|&value| other.contains(value)).collect())
    }
}

impl FromIterator<ValueId> for ValueSet {
    fn from_iter<I: IntoIterator<Item = ValueId>>(values: I) -> ValueSet {
        let mut values: SmallVec<[ValueId; 8]> = values.into_iter().collect();
        values.sort_unstable();
        values.dedup();
        ValueSet(values)
    }
}
