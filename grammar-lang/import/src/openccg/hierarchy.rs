//! The hierarchy of `types.xml`. Two types unify if they have a subtype in common.

use super::Remark;
use super::xml::Element;
use cgc_core::internal::limits;
use rustc_hash::FxHashMap;

pub const TOP: &str = "top";

/// The declared types, parents before children. Any other name is a type with no relatives.
#[derive(Default)]
pub struct Hierarchy {
    names: Vec<String>,
    numbers: FxHashMap<String, usize>,
    /// Whether the second type is the first or lies below it.
    covers: Vec<Vec<bool>>,
    is_leaf: Vec<bool>,
}

struct Declared<'x> {
    name: &'x str,
    element: &'x Element,
    parents: Vec<usize>,
}

impl Hierarchy {
    pub fn read(root: Option<&Element>, losses: &mut Vec<Remark>) -> Result<Hierarchy, Remark> {
        let Some(root) = root else { return Ok(Hierarchy::default()) };
        let declared = declarations(root, losses)?;
        let depths = depths(&declared)?;
        // OpenCCG's order, which decides among several common subtypes.
        let mut order: Vec<usize> = (0..declared.len()).collect();
        order.sort_by_key(|&each| (depths[each], declared[each].name));
        let names: Vec<String> = order.iter().map(|&each| declared[each].name.into()).collect();
        let numbers: FxHashMap<String, usize> = names.iter().cloned().zip(0..).collect();
        let mut covers = vec![vec![false; names.len()]; names.len()];
        let mut is_leaf = vec![true; names.len()];
        for (child, &each) in order.iter().enumerate().rev() {
            let (above, below) = covers.split_at_mut(child);
            below[0][child] = true;
            for &parent in &declared[each].parents {
                let parent = numbers[declared[parent].name];
                is_leaf[parent] = false;
                for (own, theirs) in above[parent].iter_mut().zip(&below[0]) {
                    *own |= theirs;
                }
            }
        }
        Ok(Hierarchy { names, numbers, covers, is_leaf })
    }

    /// The most general type below both.
    pub fn meet<'a>(&'a self, a: &'a str, b: &'a str) -> Option<&'a str> {
        if a == b || b == TOP {
            return Some(a);
        } else if a == TOP {
            return Some(b);
        }
        let a = &self.covers[*self.numbers.get(a)?];
        let b = &self.covers[*self.numbers.get(b)?];
        a.iter().zip(b).position(|(a, b)| *a && *b).map(|common| self.names[common].as_str())
    }

    pub fn is_leaf(&self, name: &str) -> bool {
        name != TOP && self.numbers.get(name).is_none_or(|&number| self.is_leaf[number])
    }

    /// The types at the bottom of `name`, which is not the top.
    pub fn leaves<'a>(&'a self, name: &'a str) -> Vec<&'a str> {
        let Some(&number) = self.numbers.get(name) else { return vec![name] };
        let below = (0..self.names.len()).filter(|&each| self.covers[number][each]);
        below.filter(|&each| self.is_leaf[each]).map(|each| self.names[each].as_str()).collect()
    }
}

fn declarations<'x>(
    root: &'x Element,
    losses: &mut Vec<Remark>,
) -> Result<Vec<Declared<'x>>, Remark> {
    let mut declared = Vec::new();
    let mut numbers = FxHashMap::default();
    for element in &root.children {
        let name = element.required("name")?;
        if name != TOP && !numbers.contains_key(name) {
            numbers.insert(name, declared.len());
            declared.push(Declared { name, element, parents: Vec::new() });
        }
        if declared.len() > limits::NAMES {
            let limit = limits::NAMES;
            return Err(element.remark(format!("there are over {limit} types, which is the limit")));
        }
    }
    for element in &root.children {
        let Some(&child) = numbers.get(element.required("name")?) else { continue };
        for parent in element.list("parents").filter(|&parent| parent != TOP) {
            match numbers.get(parent) {
                Some(&parent) => declared[child].parents.push(parent),
                None => losses.push(element.left_out(format!("`{parent}` is not a declared type"))),
            }
        }
    }
    Ok(declared)
}

/// The longest way up from each type. A type is settled once all its parents are, so a cycle is what is left.
fn depths(declared: &[Declared]) -> Result<Vec<usize>, Remark> {
    let mut children = vec![Vec::new(); declared.len()];
    for (child, each) in declared.iter().enumerate() {
        for &parent in &each.parents {
            children[parent].push(child);
        }
    }
    let mut unsettled: Vec<usize> = declared.iter().map(|each| each.parents.len()).collect();
    let mut settled: Vec<usize> =
        (0..declared.len()).filter(|&each| unsettled[each] == 0).collect();
    let mut depths = vec![0; declared.len()];
    while let Some(parent) = settled.pop() {
        for &child in &children[parent] {
            depths[child] = depths[child].max(depths[parent] + 1);
            unsettled[child] -= 1;
            if unsettled[child] == 0 {
                settled.push(child);
            }
        }
    }
    // What is left may lie below a cycle, and going up far enough ends inside it.
    let up = |&each: &usize| declared[each].parents.iter().copied().find(|&up| unsettled[up] > 0);
    let left = unsettled.iter().position(|&parents| parents > 0);
    match std::iter::successors(left, up).nth(declared.len()).map(|each| &declared[each]) {
        Some(Declared { name, element, .. }) => {
            Err(element.remark(format!("the type `{name}` is its own ancestor")))
        }
        None => Ok(depths),
    }
}
