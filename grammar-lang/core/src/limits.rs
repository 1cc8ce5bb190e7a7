//! The sizes past which input is refused. `docs/limits.md` lists them for users.

/// How deeply a written category or term may nest.
pub const NESTING: usize = 200;
/// Atoms and connectives in one category once its aliases are expanded.
pub const CATEGORY_SIZE: u32 = 10_000;
/// Atoms in a grammar, features in a grammar, and values of one feature.
pub const NAMES: usize = 4_000;
/// The length of a chain of imports.
pub const IMPORT_DEPTH: usize = 100;
/// Words in a sentence.
pub const SENTENCE_LENGTH: usize = 1_000;
/// The same where postulates or wrapping decide their order.
pub const REORDERED_LENGTH: usize = 128;
/// The degree of generalised composition.
pub const DEGREE: u8 = 8;
/// Steps spent on normalising one meaning.
pub const REDUCTION_STEPS: u32 = 200_000;
/// How deeply a category or meaning that is built while parsing may nest.
pub const DERIVED_DEPTH: u32 = 2_500;
/// Atoms and connectives in a category that is built while parsing.
pub const DERIVED_SIZE: u32 = 100_000;
/// Stack for a thread that works on input as deep as these limits allow, with a wide margin.
pub const STACK_BYTES: usize = 64 << 20;
/// The memory that one compiled regular expression may take.
pub const PATTERN_BYTES: usize = 4 << 20;
/// Cells in one paradigm, and spelling rules in one file.
pub const CELLS: usize = 2_000;
/// The bytes of an inflected form, at any step of its spelling.
pub const FORM_BYTES: usize = 1_000;
/// The entries that paradigms may make in one grammar.
pub const INFLECTED_ENTRIES: usize = 20_000_000;
/// The entries that lexical rules may make. Each has a term to reduce, so it counts for several of those.
pub const DERIVED_ENTRIES: usize = 1_000_000;
/// The characters of a word that is looked for in text without spaces.
pub const UNSPACED_WORD: usize = 40;
/// Variables in one category, with those that its tags stand for.
pub const VARIABLES: u32 = 2 * CATEGORY_SIZE;
/// Members of one set of arguments.
pub const SET_MEMBERS: usize = 6;
/// The orders of its sets that one unification may try.
pub const ORDERS: usize = 100_000;
/// The different modes of each connective and the prosodic terms of one grammar, together.
pub const SIGNS: usize = 10_000;
