//! Where a formula stands, as points of the sentence (Moot and Piazza 2001, Moot 2014).
//!
//! A plain string has two points, and each gap adds two. A connective says how the points of its parts
//! follow from its own. Those that it leaves open are new *variables* where the prover may choose them,
//! and new *constants* where the proof must hold for any. So `s\np` from 1 to 2 is, for every `x`, a
//! functor from an `np` between `x` and 1 to an `s` between `x` and 2.

use cgc_core::internal::category::{Functor, Side};
use cgc_core::internal::typelogical::Connective;
use cgc_core::internal::unify::Unifier;
use smallvec::SmallVec;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Point {
    Word(u32),
    Constant(u32),
    Variable(u32),
}

/// There are none where trees are checked instead.
pub type Points = SmallVec<[Point; 4]>;

/// What is known of the variables of a sequent.
#[derive(Clone)]
pub struct Bindings {
    pub features: Unifier,
    /// An open variable is bound to itself, and no other to a later one.
    points: SmallVec<[Point; 16]>,
    constants: u32,
}

/// Numbers the variables and the constants of a sequent afresh, so that it is the same for all who ask.
#[derive(Default)]
pub struct Renaming {
    variables: SmallVec<[u32; 8]>,
    constants: SmallVec<[u32; 8]>,
}

impl Renaming {
    pub fn of(&mut self, point: Point) -> Point {
        let number = |seen: &mut SmallVec<[u32; 8]>, old| {
            if !seen.contains(&old) {
                seen.push(old);
            }
            seen.iter().take_while(|&&own| own != old).count() as u32
        };
        match point {
            Point::Word(_) => point,
            Point::Constant(old) => Point::Constant(number(&mut self.constants, old)),
            Point::Variable(old) => Point::Variable(number(&mut self.variables, old)),
        }
    }

    pub fn back(&self, point: Point) -> Point {
        match point {
            Point::Word(_) => point,
            Point::Constant(new) => Point::Constant(self.constants[new as usize]),
            Point::Variable(new) => Point::Variable(self.variables[new as usize]),
        }
    }

    pub fn variables(&self) -> impl Iterator<Item = Point> + use<> {
        (0..self.variables.len() as u32).map(Point::Variable)
    }

    /// Bindings for the renamed sequent.
    pub fn bindings(&self, features: Unifier) -> Bindings {
        Bindings {
            features,
            points: self.variables().collect(),
            constants: self.constants.len() as u32,
        }
    }
}

impl Bindings {
    pub fn fresh(&mut self, is_constant: bool) -> Point {
        if is_constant {
            self.constants += 1;
            return Point::Constant(self.constants - 1);
        }
        self.points.push(Point::Variable(self.points.len() as u32));
        self.points[self.points.len() - 1]
    }

    pub fn value(&self, mut point: Point) -> Point {
        while let Point::Variable(var) = point
            && self.points[var as usize] != point
        {
            point = self.points[var as usize];
        }
        point
    }

    pub fn unify(&mut self, first: Point, second: Point) -> bool {
        match (self.value(first), self.value(second)) {
            (Point::Variable(a), Point::Variable(b)) => {
                self.points[a.max(b) as usize] = Point::Variable(a.min(b))
            }
            (Point::Variable(var), known) | (known, Point::Variable(var)) => {
                self.points[var as usize] = known
            }
            (first, second) => return first == second,
        }
        true
    }

    /// Whether a variable of `earlier` has become a constant that was made later, and so was not just any.
    pub fn leaks_into(&self, earlier: &Bindings) -> bool {
        let is_later = |&point: &Point| matches!(self.value(point), Point::Constant(own) if own >= earlier.constants);
        self.constants > earlier.constants && earlier.points.iter().any(is_later)
    }

    fn several(&mut self, count: usize, are_constants: bool) -> Points {
        (0..count).map(|_| self.fresh(are_constants)).collect()
    }

    /// The points of the argument of `f`, which has `width` of them, and those of its result.
    pub fn of_functor(
        &mut self,
        own: &[Point],
        f: Functor,
        connective: Option<Connective>,
        width: usize,
        is_goal: bool,
    ) -> [Points; 2] {
        let last = own.len() - 1;
        let gap = |width| connective.and_then(|connective| connective.gap(width));
        match (f.side, gap(own.len()), gap(width)) {
            _ if connective == Some(Connective::Vertical) => {
                [own[own.len() - width..].into(), own[..own.len() - width].into()]
            }
            (Side::Right, Some(gap), _) => {
                let new = self.several(width - 2, is_goal);
                [
                    joined(&[&own[gap..=gap], &new, &own[gap + 1..=gap + 1]]),
                    joined(&[&own[..gap], &new, &own[gap + 2..]]),
                ]
            }
            (Side::Left, _, Some(gap)) => {
                let new = self.several(width - 2, is_goal);
                [
                    joined(&[&new[..gap], &[own[0], own[last]], &new[gap..]]),
                    joined(&[&new[..gap], &own[1..last], &new[gap..]]),
                ]
            }
            (Side::Right, ..) => {
                let new = self.several(width - 1, is_goal);
                [joined(&[&own[last..], &new]), joined(&[&own[..last], &new])]
            }
            (Side::Left, ..) => {
                let new = self.several(width - 1, is_goal);
                [joined(&[&new, &own[..1]]), joined(&[&new, &own[1..]])]
            }
        }
    }

    /// The points of the halves of a product, which have `widths` of them.
    pub fn of_product(
        &mut self,
        own: &[Point],
        connective: Option<Connective>,
        widths: [usize; 2],
        is_goal: bool,
    ) -> [Points; 2] {
        let Some(gap) = connective.and_then(|connective| connective.gap(widths[0])) else {
            let middle = self.several(1, !is_goal);
            return [
                joined(&[&own[..widths[0] - 1], &middle]),
                joined(&[&middle, &own[widths[0] - 1..]]),
            ];
        };
        let new = self.several(2, !is_goal);
        let after = gap + widths[1] - 2;
        [
            joined(&[&own[..gap], &new, &own[after..]]),
            joined(&[&new[..1], &own[gap..after], &new[1..]]),
        ]
    }

    /// The points of what `connective` marks.
    pub fn of_marked(&mut self, own: &[Point], connective: Connective, is_goal: bool) -> Points {
        let (place, is_constant) = match connective {
            Connective::Bridge => (1, !is_goal),
            Connective::RightPart => (0, is_goal),
            Connective::LeftPart => (own.len(), is_goal),
            _ => return own.into(),
        };
        joined(&[&own[..place], &[self.fresh(is_constant); 2], &own[place..]])
    }
}

fn joined(parts: &[&[Point]]) -> Points {
    parts.iter().flat_map(|part| part.iter().copied()).collect()
}
