//! The API that every release keeps.
#![warn(missing_docs)]

use crate::internal::{self, Calculus, LoadError};
use std::sync::Arc;

/// A compiled grammar. It can be shared between threads.
#[derive(Clone)]
pub struct Grammar(Arc<internal::Grammar>);

impl Grammar {
    /// Opens the contents of a `.cgb` file. Words are decoded only when they are looked up.
    ///
    /// # Errors
    /// When the bytes are not a `.cgb`, are truncated or damaged, or come from a newer cgc.
    ///
    /// ```
    /// let error = cgc_core::Grammar::from_bytes(b"atoms s".to_vec()).err();
    /// assert_eq!(error, Some(cgc_core::LoadError::NotAGrammar));
    /// ```
    pub fn from_bytes(
        bytes: impl AsRef<[u8]> + Send + Sync + 'static,
    ) -> Result<Grammar, LoadError> {
        Ok(internal::Grammar::from_bytes(bytes)?.released())
    }

    /// The calculus that the grammar declares.
    pub fn calculus(&self) -> Calculus {
        self.0.calculus()
    }

    /// The categories of `word`, in the grammar's notation. An unknown word has none.
    pub fn categories(&self, word: &str) -> Vec<String> {
        self.0.categories(word)
    }
}

impl internal::Grammar {
    /// This grammar as other programs see it.
    pub fn released(self) -> Grammar {
        Grammar(Arc::new(self))
    }

    /// What `released` is a view of.
    pub fn behind(released: &Grammar) -> &Arc<internal::Grammar> {
        &released.0
    }
}
