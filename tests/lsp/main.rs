//! The language server, driven through the real binary.

mod client;
mod editor;

mod capabilities;
mod code_actions;
mod completion;
mod coverage;
mod diagnostics;
mod display;
mod equivalence;
mod figures;
mod files;
mod grammars;
mod hover;
mod inflection;
mod meanings;
mod navigation;
mod products;
mod protocol;
mod sharing;
mod workbench;

/// A clean grammar that most tests start from.
const ENGLISH: &str = r#"notation lambek
atoms s, np, n
feature num = sg | pl
type iv = np\s
type tv = iv/np

John, Mary, "New York" : np[sg]
the : np[num=?n]/n[num=?n]
dog, park : n[sg]
dogs : n[pl]
sleeps : iv
saw : tv
in : (n\n)/np | (iv\iv)/np
and : coordinator

accept "John sleeps" readings 1
accept "Mary saw the dog in New York"
accept "The dog saw John and sleeps."
reject "sleeps John"
"#;
