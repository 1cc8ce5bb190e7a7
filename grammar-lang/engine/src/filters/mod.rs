//! Tests that rule assignments out without parsing them. They count by state and never list.
//!
//! No filter removes an assignment that has a derivation: where a rule or a category is beyond one,
//! it lets the assignment through. They explain a sentence; the parsers do not use them.

mod atoms;
mod balance;
mod conjoin;
mod direction;
mod profile;

pub use conjoin::{Inequality, Register};

use crate::budget::{Meter, Metered};
use crate::calculus::traits;
use crate::lattice::Lattice;
use crate::span::Position;
use atoms::Slot;
use balance::Balance;
use cgc_core::internal::Grammar;
use cgc_core::internal::category::{Atom, Cat, Side};
use direction::Direction;
use num_bigint::BigUint;
use profile::{Class, Profiles};

/// The assignments that survive each stage and those before it; `None` past the budget.
#[derive(Default)]
pub struct Pruning {
    pub possible: BigUint,
    pub balanced: Option<BigUint>,
    pub directional: Option<BigUint>,
    pub conjoinable: Option<BigUint>,
    /// The edges of an assignment that gets as far as any, or comes nearest to balancing.
    pub example: Vec<usize>,
    /// Why the first stage that leaves nothing does so.
    pub fault: Option<Fault>,
}

pub enum Fault {
    /// What the nearest assignment has over or lacks; empty if that was not found within the
    /// budget.
    Unbalanced(Vec<(Atom, i32)>),
    Direction {
        edge: usize,
        side: Side,
        atom: Atom,
    },
    Unconjoinable {
        edge: usize,
        row: RegisterRow,
    },
}

/// One atom's registers on the two sides of a coordinator.
#[derive(Clone, Copy)]
pub struct RegisterRow {
    pub atom: Atom,
    pub sides: [Register; 2],
    pub broken: Option<Inequality>,
}

pub struct Filters<'a> {
    pub grammar: &'a Grammar,
    pub lattice: &'a Lattice,
    pub goals: &'a [Cat],
}

/// How many an assignment has. The invariant speaks only of those with one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Coordinators {
    None,
    One,
    Several,
}

impl Coordinators {
    fn and_another(self) -> Coordinators {
        if self == Coordinators::None { Coordinators::One } else { Coordinators::Several }
    }
}

/// The assignments in `classes`. If there are any, one becomes the `example`.
fn survivors<S>(classes: Vec<Class<S>>, example: &mut Vec<usize>) -> BigUint {
    if let Some(class) = classes.first() {
        example.clone_from(&class.example);
    }
    classes.into_iter().map(|class| class.count).sum()
}

impl Filters<'_> {
    pub fn prune(&self, meter: &mut Meter) -> Pruning {
        let mut paths = vec![BigUint::ZERO; self.lattice.pieces.len() + 1];
        paths[0] = u8::from(self.lattice.length() > 0).into();
        for edge in &self.lattice.edges {
            paths[edge.end as usize] = &paths[edge.end as usize] + &paths[edge.start as usize];
        }
        let mut pruning =
            Pruning { possible: paths.pop().unwrap_or_default(), ..Pruning::default() };
        // Running out leaves the later stages unknown.
        let _ = self.stages(&mut pruning, meter);
        pruning
    }

    fn stages(&self, pruning: &mut Pruning, meter: &mut Meter) -> Metered {
        let none = || Some(BigUint::ZERO);
        if pruning.possible == BigUint::ZERO {
            pruning.balanced = none();
            pruning.directional = none();
            pruning.conjoinable = none();
            return Ok(());
        }
        let profiles = Profiles::new(self.grammar, self.lattice, self.goals)?;
        let whole = (Position::START, profiles.end);
        let balance = Balance::new(&profiles);
        let direction = Direction::new(&profiles);

        let classes =
            profiles.sweep(whole, balance.start(), meter, |sum, edge| balance.step(sum, edge))?;
        pruning.balanced = Some(survivors(classes, &mut pruning.example));
        if pruning.balanced == none() {
            let (example, gaps) = balance.nearest(meter).unwrap_or_default();
            pruning.directional = none();
            pruning.conjoinable = none();
            pruning.example = example;
            pruning.fault = Some(Fault::Unbalanced(gaps));
            return Ok(());
        }
        let start = (balance.start(), direction.start(), Coordinators::None);
        let classes =
            profiles.sweep(whole, start, meter, |(sum, reading, coordinators), edge| {
                let coordinators =
                    if edge.coordinator { coordinators.and_another() } else { *coordinators };
                Some((balance.step(sum, edge)?, direction.step(reading, edge)?, coordinators))
            })?;
        let applies = traits(self.grammar.calculus()).meets_count_invariant;
        let tested = classes.iter().filter(|class| applies && class.state.2 == Coordinators::One);
        let tested: BigUint = tested.map(|class| &class.count).sum();
        let directional =
            pruning.directional.insert(survivors(classes, &mut pruning.example)).clone();
        if directional == BigUint::ZERO {
            let fault = direction::first_fault(&profiles, &pruning.example);
            pruning.fault = fault.map(|(edge, side, atom)| Fault::Direction {
                edge,
                side,
                atom: profiles.atoms[atom.index()],
            });
            pruning.conjoinable = none();
            return Ok(());
        }
        let passed = if tested == BigUint::ZERO {
            BigUint::ZERO
        } else {
            conjoin::conjoinable(&profiles, meter)?
        };
        pruning.conjoinable = Some(directional - tested + passed);
        if pruning.conjoinable == none()
            && let Some((edge, rows)) = self.registers(&pruning.example)
        {
            pruning.fault = rows
                .into_iter()
                .find(|row| row.broken.is_some())
                .map(|row| Fault::Unconjoinable { edge, row });
        }
        Ok(())
    }

    /// For an assignment with exactly one coordinator: its edge, and the registers around it.
    pub fn registers(&self, assignment: &[usize]) -> Option<(usize, Vec<RegisterRow>)> {
        let profiles = Profiles::new(self.grammar, self.lattice, self.goals).ok()?;
        let (edge, tallies) = conjoin::tallies_of(&profiles, assignment)?;
        let row = |(atom, [left, right]): (Slot, [conjoin::Tally; 2])| {
            let (sides, broken) = conjoin::compare(left, right);
            RegisterRow { atom: profiles.atoms[atom.index()], sides, broken }
        };
        Some((edge, tallies.into_iter().map(row).collect()))
    }
}
