//! Compares the engines with slow, obvious references on seeded random sentences.
//!
//! `CGC_SEEDS=20 cargo test -p cgc-engine --test reference` tries twenty times as many.

mod ab;
mod axiomatic;
mod binary;
mod case;
mod category;
mod ccg;
mod compare;
mod filters;
mod generator;
mod grow;
mod incremental;
mod lambek;
mod packing;
mod tokeniser;
mod unify;
mod written;
