//! What a slash says besides its side: the rules that it takes part in, and how its argument comes.

use crate::category::Side;
use crate::typelogical::SignId;
use std::fmt;

/// The kinds of composition that a slash allows, after Baldridge (2002).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modality {
    /// A slash without a mark.
    All,
    Application,
    Harmonic,
    Crossing,
    /// Harmonic and crossed composition, leaning to one side.
    Leaning(Side),
    /// Crossed composition alone, leaning to one side.
    CrossingTo(Side),
    /// Numbered apart from the category's other variables.
    Variable(u8),
}

impl Modality {
    /// How many variables one category can have.
    pub const VARIABLES: u8 = 120;
    /// The constants in the order of their codes, each with its spellings. The first is printed.
    const SPELLED: [(Modality, &[&str]); 8] = [
        (Modality::All, &["", "·"]),
        (Modality::Application, &["*", "⋆"]),
        (Modality::Harmonic, &["^", "⋄", "◇"]),
        (Modality::Crossing, &["><", "×"]),
        (Modality::Leaning(Side::Right), &[">", "▷"]),
        (Modality::Leaning(Side::Left), &["<", "◁"]),
        (Modality::CrossingTo(Side::Right), &[">>", "×>", "×▷"]),
        (Modality::CrossingTo(Side::Left), &["<<", "<×", "◁×"]),
    ];

    /// The constant that `text` starts with, and the bytes that spell it.
    pub fn at_start_of(text: &str) -> (Modality, usize) {
        let spellings = Self::SPELLED.iter().flat_map(|(modality, spellings)| {
            spellings.iter().map(move |spelling| (*modality, spelling))
        });
        (spellings.filter(|(_, spelling)| text.starts_with(*spelling)))
            .map(|(modality, spelling)| (modality, spelling.len()))
            .max_by_key(|&(_, length)| length)
            .unwrap_or((Modality::All, 0))
    }

    fn code(self) -> u32 {
        match self {
            Modality::Variable(var) => Self::SPELLED.len() as u32 + u32::from(var),
            _ => Self::SPELLED.iter().position(|(each, _)| *each == self).unwrap_or(0) as u32,
        }
    }

    fn from_code(code: u32) -> Modality {
        match Self::SPELLED.get(code as usize) {
            Some(&(constant, _)) => constant,
            None => Modality::Variable(code as u8 - Self::SPELLED.len() as u8),
        }
    }

    pub fn allows(self, crossed: bool) -> bool {
        match self {
            Modality::All | Modality::Leaning(_) | Modality::Variable(_) => true,
            Modality::Application => false,
            Modality::Harmonic => !crossed,
            Modality::Crossing | Modality::CrossingTo(_) => crossed,
        }
    }

    pub fn lean(self) -> Option<Side> {
        match self {
            Modality::Leaning(side) | Modality::CrossingTo(side) => Some(side),
            _ => None,
        }
    }

    /// Two modalities match if they share a kind of composition and do not lean opposite ways.
    pub fn matches(self, other: Modality) -> bool {
        let is_open = |each| matches!(each, Modality::All | Modality::Variable(_));
        let share = |crossed| self.allows(crossed) && other.allows(crossed);
        let are_opposed = self.lean().zip(other.lean()).is_some_and(|(a, b)| a != b);
        self == other
            || is_open(self)
            || is_open(other)
            || ((share(false) || share(true)) && !are_opposed)
    }

    /// The modality that allows what both allow, if they match.
    fn meet(self, other: Modality) -> Option<Modality> {
        if self == other {
            return Some(self);
        }
        let share = |crossed| self.allows(crossed) && other.allows(crossed);
        let met = match (share(false), share(true), self.lean().or(other.lean())) {
            (true, true, None) => Modality::All,
            (true, true, Some(side)) => Modality::Leaning(side),
            (true, false, _) => Modality::Harmonic,
            (false, true, None) => Modality::Crossing,
            (false, true, Some(side)) => Modality::CrossingTo(side),
            (false, false, _) => Modality::Application,
        };
        self.matches(other).then_some(met)
    }
}

/// Whether a slash can take its argument itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ability {
    /// It can, and it matches both of the others.
    Unstated,
    /// It can, and it matches no inert slash.
    Active,
    /// It cannot: its argument is only ever extracted.
    Inert,
}

/// All that a slash says besides its side.
///
/// ```text
/// | link: 16 bits | modality: 7 bits | ability: 2 | raised | stack | grouped | undirected | _ | , | . |
/// ```
///
/// The last three are NLTK's marks. A `.cgb` holds all but the link. A type-logical slash has none of
/// these, but the top bit, and its sign in the place of the link.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Mode(pub u32);

impl Mode {
    const NO_CROSSING: Mode = Mode(1);
    const NO_COMPOSITION: Mode = Mode(2);
    /// Matches a slash with any of NLTK's marks.
    pub const ANY: Mode = Mode(4);
    /// The argument may stand on either side. The functor's own side is then `Right`.
    pub const UNDIRECTED: Mode = Mode(8);
    /// The argument is in one set with the next one in: `s\{a, b}` is `(s\b)\a` with this on `\a`.
    pub const GROUPED: Mode = Mode(16);
    /// The argument is a variable for any number of arguments, which is written `$`.
    pub const STACK: Mode = Mode(32);
    /// Unrestricted raising made this slash. Only the chart sets it, and it is never printed.
    pub const RAISED: Mode = Mode(64);
    const ABILITY_SHIFT: u32 = 7;
    const MODALITY_SHIFT: u32 = 9;
    const MODALITY: u32 = 0x7f << Mode::MODALITY_SHIFT;
    const LINK_SHIFT: u32 = 16;
    const SIGNED: u32 = 1 << 31;
    const NLTK: Mode = Mode(7);
    const MARKS: [(char, Mode); 3] =
        [('_', Mode::ANY), ('.', Mode::NO_CROSSING), (',', Mode::NO_COMPOSITION)];

    pub fn of_sign(sign: SignId) -> Mode {
        Mode(Mode::SIGNED | u32::from(sign.0) << Mode::LINK_SHIFT)
    }

    #[inline]
    pub fn sign(self) -> Option<SignId> {
        (self.0 & Mode::SIGNED != 0)
            .then_some(SignId(((self.0 ^ Mode::SIGNED) >> Mode::LINK_SHIFT) as u16))
    }

    /// The mode that NLTK's marks in `marks` spell.
    pub fn from_marks(marks: &str) -> Mode {
        let written = Self::MARKS.iter().filter(|(mark, _)| marks.contains(*mark));
        Mode(written.map(|(_, bit)| bit.0).sum())
    }

    /// The mode of a written slash such as `/\!^`, and the name of its variable, as in `/@m`.
    pub fn read(slash: &str) -> (Mode, Option<&str>) {
        let (marks, variable) =
            slash.split_once('@').map_or((slash, None), |(marks, name)| (marks, Some(name)));
        let ability = match (marks.contains('!'), marks.contains('+')) {
            (true, _) => Ability::Inert,
            (_, true) => Ability::Active,
            _ => Ability::Unstated,
        };
        let modality = Modality::at_start_of(marks.trim_start_matches(|c| r"/\_.,!+".contains(c)));
        let mode = Mode::from_marks(marks).with_ability(ability).with_modality(modality.0);
        (mode.with(Mode::UNDIRECTED, marks.starts_with(r"/\")), variable)
    }

    /// NLTK's marks.
    pub fn marks(self) -> impl Iterator<Item = char> {
        Self::MARKS.into_iter().filter(move |&(_, bit)| self.is(bit)).map(|(mark, _)| mark)
    }

    /// Whether it has any of the bits of `flag`.
    #[inline]
    pub fn is(self, flag: Mode) -> bool {
        self.0 & flag.0 != 0
    }

    #[inline]
    pub fn with(self, flag: Mode, is_set: bool) -> Mode {
        Mode(self.0 & !flag.0 | if is_set { flag.0 } else { 0 })
    }

    /// What belongs to a category's shape: where its arguments stand, and in which order they come.
    #[inline]
    pub fn structure(self) -> Mode {
        Mode(self.0 & (Mode::UNDIRECTED.0 | Mode::GROUPED.0 | Mode::STACK.0))
    }

    /// Whether it says more than NLTK's marks can.
    #[inline]
    pub fn is_modal(self) -> bool {
        self.0 & !Mode::NLTK.0 != 0
    }

    /// Whether NLTK's marks are the same, or one side has `_`.
    pub fn has_marks_of(self, other: Mode) -> bool {
        let [a, b] = [self, other].map(|mode| Mode(mode.0 & Mode::NLTK.0));
        a == b || a == Mode::ANY || b == Mode::ANY
    }

    #[inline]
    pub fn modality(self) -> Modality {
        Modality::from_code((self.0 & Mode::MODALITY) >> Mode::MODALITY_SHIFT)
    }

    pub fn with_modality(self, modality: Modality) -> Mode {
        Mode(self.0 & !Mode::MODALITY | modality.code() << Mode::MODALITY_SHIFT)
    }

    /// Slashes of one category with the same link are copies of one slash, so what narrows one
    /// narrows all. Only the chart links slashes, and 0 is no link.
    #[inline]
    pub fn link(self) -> u16 {
        if self.sign().is_some() { 0 } else { (self.0 >> Mode::LINK_SHIFT) as u16 }
    }

    pub fn with_link(self, link: u16) -> Mode {
        Mode(u32::from(self.0 as u16) | u32::from(link) << Mode::LINK_SHIFT)
    }

    #[inline]
    pub fn ability(self) -> Ability {
        match self.0 >> Mode::ABILITY_SHIFT & 3 {
            0 => Ability::Unstated,
            1 => Ability::Active,
            _ => Ability::Inert,
        }
    }

    pub fn with_ability(self, ability: Ability) -> Mode {
        Mode(self.0 & !(3 << Mode::ABILITY_SHIFT) | (ability as u32) << Mode::ABILITY_SHIFT)
    }

    /// Whether NLTK's marks let it cross.
    pub fn crosses(self) -> bool {
        !self.is(Mode::NO_CROSSING) && self.composes()
    }

    /// Whether NLTK's marks let it compose.
    pub fn composes(self) -> bool {
        !self.is(Mode::NO_COMPOSITION)
    }
}

/// A slash apart from what stands on its two sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slash {
    pub side: Side,
    pub mode: Mode,
}

impl Slash {
    /// The slash that can do only what both can, if they match. The order makes no difference.
    #[inline]
    pub fn meet(self, other: Slash) -> Option<Slash> {
        if self == other {
            return Some(self);
        }
        let [ours, theirs] = [self.mode, other.mode];
        let side = match (ours.is(Mode::UNDIRECTED), theirs.is(Mode::UNDIRECTED)) {
            (true, _) => other.side,
            (false, true) => self.side,
            (false, false) if self.side == other.side => self.side,
            (false, false) => return None,
        };
        let ability = match (ours.ability(), theirs.ability()) {
            (Ability::Unstated, stated) | (stated, Ability::Unstated) => stated,
            (first, second) if first == second => first,
            _ => return None,
        };
        let modality = ours.modality().meet(theirs.modality())?;
        let limits = Mode::NO_CROSSING.0 | Mode::NO_COMPOSITION.0 | Mode::RAISED.0;
        let freedoms = ours.structure().0 & theirs.structure().0;
        let [ours_any, theirs_any] = [ours, theirs].map(|mode| mode.is(Mode::ANY));
        let mode =
            Mode((ours.0 | theirs.0) & limits | freedoms).with(Mode::ANY, ours_any && theirs_any);
        Some(Slash { side, mode: mode.with_ability(ability).with_modality(modality) })
    }
}

/// The marks after a slash. A variable is only its `@`, as it has no name here.
impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let modality = Modality::SPELLED.get(self.modality().code() as usize);
        let ability = ["", "+", "!"][self.ability() as usize];
        let marks: String = self.marks().collect();
        write!(f, "{marks}{ability}{}", modality.map_or("@", |(_, spellings)| spellings[0]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_reads_back_as_its_ascii_form() {
        for (modality, spellings) in Modality::SPELLED {
            for spelling in spellings {
                let (mode, _) = Mode::read(&format!("/!{spelling}"));
                assert_eq!((mode.modality(), mode.ability()), (modality, Ability::Inert));
                assert_eq!(mode.to_string(), format!("!{}", spellings[0]));
            }
        }
        let (mode, variable) = Mode::read(r"/\+@my_mode");
        assert!(mode.is(Mode::UNDIRECTED) && !mode.is(Mode::ANY));
        assert_eq!(variable, Some("my_mode"));
    }

    #[test]
    fn two_slashes_meet_alike_in_either_order() {
        let slash = |text: &str| {
            let side = if text.starts_with('/') { Side::Right } else { Side::Left };
            Slash { side, mode: Mode::read(text).0 }
        };
        let cases = [
            (r"/\", r"\^", Some(r"\^")),
            ("/>", "/><", Some("/>>")),
            ("/!", "/*", Some("/!*")),
            ("/_", "/.", Some("/.")),
            ("/!", "/+", None),
            ("/*", "/^", None),
            ("/", r"\", None),
        ];
        for (first, second, expected) in cases {
            assert_eq!(slash(first).meet(slash(second)), expected.map(slash));
            assert_eq!(slash(second).meet(slash(first)), expected.map(slash));
        }
    }

    #[test]
    fn modalities_match_as_in_baldridges_hierarchy() {
        let matching = |of: &str| {
            let all = Modality::SPELLED.iter().skip(1);
            let found = all.filter(|(other, _)| Modality::at_start_of(of).0.matches(*other));
            found.map(|(_, spellings)| spellings[0]).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(matching("*"), "*");
        assert_eq!(matching("^"), "^ > <");
        assert_eq!(matching("><"), ">< > < >> <<");
        assert_eq!(matching(">"), "^ >< > >>");
        assert_eq!(matching("<<"), ">< < <<");
    }
}
