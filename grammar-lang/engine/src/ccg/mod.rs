//! `calculus ccg`.
//!
//! One table, [`rules`], says what categories make of each other. Two searches ask it: the
//! [`chart`], which finds all readings, and [`best`], which finds the best alone. Both leave a
//! forest of [`steps`], in which [`readings`] tells the readings apart.

pub mod best;
mod by_shape;
mod by_target;
pub mod chart;
pub mod combinators;
mod items;
mod raising;
mod readings;
pub mod rules;
pub mod steps;
