//! What a grammar states besides its entries: its names and its settings.

pub mod names;
pub mod settings;
