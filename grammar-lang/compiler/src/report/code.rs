//! The kinds of diagnostic. `docs/diagnostics.md` has a section for each.

use std::fmt;

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// The grammar cannot be built.
    Error,
    /// Something is surely wrong, or a test fails.
    Warning,
    /// Something may be wrong, or is not needed.
    Hint,
}

impl Severity {
    /// `error`, `warning` or `hint`.
    pub fn name(self) -> &'static str {
        ["error", "warning", "hint"][self as usize]
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Error,
    Warning,
    /// A hint that something can go.
    Tidiness,
    /// Any other hint.
    Remark,
}

macro_rules! codes {
    ($($code:ident $name:literal $class:ident,)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Code {
            $($code,)+
        }

        const CODES: &[(Code, &str, Class)] = &[$((Code::$code, $name, Class::$class),)+];
    };
}

codes! {
    SyntaxError "syntax-error" Error,
    UnknownAtom "unknown-atom" Error,
    UnknownFeature "unknown-feature" Error,
    UnknownSetting "unknown-setting" Error,
    AmbiguousSlashes "ambiguous-slashes" Error,
    AmbiguousFeature "ambiguous-feature" Error,
    BadCategory "bad-category" Error,
    NeedsCcg "needs-ccg" Error,
    NeedsTypelogical "needs-typelogical" Error,
    BadPostulate "bad-postulate" Error,
    BadWeight "bad-weight" Error,
    BadPattern "bad-pattern" Error,
    BadParadigm "bad-paradigm" Error,
    UnknownParadigm "unknown-paradigm" Error,
    UnknownSort "unknown-sort" Error,
    ConflictingDeclaration "conflicting-declaration" Error,
    MissingAtoms "missing-atoms" Error,
    MissingImport "missing-import" Error,
    ImportCycle "import-cycle" Error,
    TypeCycle "type-cycle" Error,
    LimitExceeded "limit-exceeded" Error,
    MissingNotation "missing-notation" Warning,
    IgnoredSetting "ignored-setting" Warning,
    NonlinearType "nonlinear-type" Warning,
    UnbalancedVariable "unbalanced-variable" Warning,
    UnbalancedEntry "unbalanced-entry" Warning,
    WrongDirection "wrong-direction" Warning,
    UnusableEntry "unusable-entry" Warning,
    UnusablePostulate "unusable-postulate" Warning,
    GrowingPostulate "growing-postulate" Warning,
    MeaningMismatch "meaning-mismatch" Warning,
    IllTypedTerm "ill-typed-term" Warning,
    UnknownConstant "unknown-constant" Warning,
    UnusedVariable "unused-variable" Warning,
    DivergentMeaning "divergent-meaning" Warning,
    UnknownWord "unknown-word" Warning,
    UnbalancedSentence "unbalanced-sentence" Warning,
    Unconjoinable "unconjoinable" Warning,
    NoDerivation "no-derivation" Warning,
    Overgeneration "overgeneration" Warning,
    ReadingCount "reading-count" Warning,
    UnknownIndex "unknown-index" Error,
    WrongParaphrases "wrong-paraphrases" Warning,
    WrongMeaning "wrong-meaning" Warning,
    GaveUp "gave-up" Warning,
    UnusedAtom "unused-atom" Tidiness,
    UnusedType "unused-type" Tidiness,
    DuplicateEntry "duplicate-entry" Tidiness,
    UnpackedType "unpacked-type" Remark,
    LegacyEncoding "legacy-encoding" Remark,
    FreeVariable "free-variable" Remark,
    NegatedConstant "negated-constant" Remark,
    UndirectedSlash "undirected-slash" Remark,
    IgnoredMark "ignored-mark" Remark,
    UnmetValue "unmet-value" Remark,
    DroppedFeatures "dropped-features" Remark,
    SuspectInflection "suspect-inflection" Remark,
    Scrambling "scrambling" Remark,
}

impl Code {
    pub fn all() -> impl Iterator<Item = Code> {
        CODES.iter().map(|(code, ..)| *code)
    }

    /// Those that `allow` takes.
    pub fn allowable() -> impl Iterator<Item = Code> {
        Code::all().filter(|code| code.severity() != Severity::Error)
    }

    pub fn named(name: &str) -> Option<Code> {
        Code::all().find(|code| code.name() == name)
    }

    /// As users write it, such as `unknown-atom`.
    pub fn name(self) -> &'static str {
        CODES[self as usize].1
    }

    /// The usual one. A diagnostic that is less sure may be a hint instead.
    pub fn severity(self) -> Severity {
        match CODES[self as usize].2 {
            Class::Error => Severity::Error,
            Class::Warning => Severity::Warning,
            Class::Tidiness | Class::Remark => Severity::Hint,
        }
    }

    /// Whether it marks text that is not needed, which an editor may fade.
    pub fn is_tidiness(self) -> bool {
        CODES[self as usize].2 == Class::Tidiness
    }
}

/// By name, as reports list the diagnostics of one place.
impl Ord for Code {
    fn cmp(&self, other: &Code) -> std::cmp::Ordering {
        self.name().cmp(other.name())
    }
}

impl PartialOrd for Code {
    fn partial_cmp(&self, other: &Code) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Code {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.name())
    }
}
