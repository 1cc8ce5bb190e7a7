//! Random lexicons, each written twice: with sets, tags, parameters and paradigms, and spelled out by plain rules.

use fastrand::Rng;

pub const CALCULI: [&str; 5] = [
    "calculus ab",
    "coordination sequences",
    "calculus lambek",
    "calculus ccg\nrules composition, crossed, raising",
    "calculus axiomatic\npredict s from a",
];
const HEAD: [&str; 4] =
    ["notation steedman", "atoms s, a, b", "feature f = x | y | z", "feature g = p | q"];
const FEATURES: [(&str, &[&str]); 2] = [("f", &["x", "y", "z"]), ("g", &["p", "q"])];
const SHORTHANDS: [&str; 4] = [
    "values late = y | z",
    "type over(X, Y) = X/Y",
    "type a_with(v) = a[f=v]",
    "paradigm two = \"~+i\" [x] | \"~+o\" [late]",
];
const CELLS: [(&str, Values); 2] = [("i", 0b001), ("o", 0b110)];

/// Each `_` is an atom of the list.
const SHAPES: [(&str, &[&str]); 7] = [
    ("_", &["a"]),
    ("_", &["b"]),
    ("_/_", &["a", "b"]),
    ("_/_", &["b", "b"]),
    ("_\\_", &["s", "a"]),
    ("(_\\_)/_", &["s", "a", "a"]),
    ("_/(_\\_)", &["s", "s", "a"]),
];
/// Sentences that are good but for features, as shapes. 7 is the coordinator.
const SENTENCES: [&[usize]; 9] = [
    &[0, 4],
    &[2, 1, 4],
    &[2, 3, 1, 4],
    &[0, 5, 0],
    &[0, 5, 2, 1],
    &[0, 7, 0, 4],
    &[0, 4, 7, 4],
    &[6, 4],
    &[2, 3, 7, 3, 1, 4],
];

/// A bit for each value of a feature.
type Values = u8;

#[derive(Clone, Copy, PartialEq)]
enum Stated {
    Nothing,
    Among(Values),
    /// The variable that is named after the feature.
    Variable,
}

#[derive(Clone)]
struct Entry {
    stem: String,
    shape: usize,
    atoms: Vec<[Stated; 2]>,
    /// What each feature's variable is held to.
    held: [Values; 2],
    /// Whether its first and last atoms have a tag.
    is_tagged: bool,
    is_inflected: bool,
}

fn names(feature: usize, values: Values) -> Vec<&'static str> {
    let all = FEATURES[feature].1.iter().enumerate();
    all.filter(|(bit, _)| values >> bit & 1 == 1).map(|(_, name)| *name).collect()
}

fn filled(shape: usize, atoms: Vec<Vec<String>>) -> String {
    let (pattern, own) = SHAPES[shape];
    let written = own.iter().zip(atoms).map(|(name, features)| {
        if features.is_empty() {
            name.to_string()
        } else {
            format!("{name}[{}]", features.join(", "))
        }
    });
    pattern
        .split('_')
        .zip(written.chain([String::new()]))
        .map(|(before, atom)| format!("{before}{atom}"))
        .collect()
}

impl Entry {
    fn new(random: &mut Rng, stem: String, shape: usize) -> Entry {
        let some = |random: &mut Rng, feature: usize| random.u8(1..1 << FEATURES[feature].1.len());
        let held =
            [0, 1].map(|feature| if random.bool() { Values::MAX } else { some(random, feature) });
        let mut stated = |feature| match random.u8(..10) {
            0..4 => Stated::Among(some(random, feature)),
            4..6 => Stated::Variable,
            _ => Stated::Nothing,
        };
        let atoms: Vec<_> = SHAPES[shape].1.iter().map(|_| [stated(0), stated(1)]).collect();
        Entry {
            stem,
            shape,
            held,
            is_tagged: atoms.len() > 1 && random.bool(),
            atoms,
            is_inflected: random.u8(..3) == 0,
        }
    }

    fn has_tag(&self, atom: usize) -> bool {
        self.is_tagged && (atom == 0 || atom == self.atoms.len() - 1)
    }

    fn short(&self, number: usize) -> String {
        let atom = |(at, stated): (usize, &[Stated; 2])| {
            let feature = |feature: usize| {
                let set = |values| names(feature, values).join("|").replace("y|z", "late");
                let name = FEATURES[feature].0;
                match stated[feature] {
                    Stated::Nothing => None,
                    Stated::Among(values) => Some(set(values)),
                    Stated::Variable if self.held[feature] == Values::MAX => {
                        Some(format!("{name}=?{name}"))
                    }
                    Stated::Variable => Some(format!("{name}=?{name}:{}", set(self.held[feature]))),
                }
            };
            (0..2).filter_map(feature).chain(self.has_tag(at).then(|| "..?t".into())).collect()
        };
        let mut category = filled(self.shape, self.atoms.iter().enumerate().map(atom).collect());
        for values in ["x", "late", "x|y"] {
            category = category.replace(&format!("a[{values}]"), &format!("a_with({values})"));
        }
        if let Some((result, arg)) = category.split_once('/').filter(|_| number.is_multiple_of(2)) {
            category = format!("over({result}, {arg})");
        }
        format!(
            "{} : {category} {{ c{number} }}{}",
            self.stem,
            if self.is_inflected { " @inflect(two)" } else { "" }
        )
    }

    /// One entry without a paradigm for each cell that fits.
    fn forms(&self) -> Vec<Entry> {
        let form = |(ending, values): (&str, Values)| {
            let mut form = Entry {
                stem: format!("{}{ending}", self.stem),
                is_inflected: false,
                ..self.clone()
            };
            let slot = match self.atoms[0][0] {
                _ if self.atoms.iter().any(|atom| atom[0] == Stated::Variable) => {
                    form.held[0] &= values;
                    return (form.held[0] != 0).then_some(form);
                }
                Stated::Among(own) => own & values,
                _ => values,
            };
            form.atoms[0][0] = Stated::Among(slot);
            (slot != 0).then_some(form)
        };
        if self.is_inflected {
            CELLS.into_iter().filter_map(form).collect()
        } else {
            vec![self.clone()]
        }
    }

    /// One line for each choice of a value from each set.
    fn spelled_out(&self) -> Vec<String> {
        let mut choices: Vec<Vec<Vec<String>>> = vec![vec![Vec::new(); self.atoms.len()]];
        let mut choose = |atoms: &[usize], options: Vec<String>| {
            let with = |known: &Vec<Vec<String>>, option: &String| {
                let mut more = known.clone();
                for &atom in atoms.iter() {
                    more[atom].push(option.clone());
                }
                more
            };
            choices = choices
                .iter()
                .flat_map(|known| options.iter().map(|option| with(known, option)))
                .collect();
        };
        for (feature, (name, _)) in FEATURES.iter().enumerate() {
            let having = |wanted| {
                Vec::from_iter(
                    (0..self.atoms.len()).filter(|&atom| self.atoms[atom][feature] == wanted),
                )
            };
            let each = |values| names(feature, values).into_iter().map(String::from).collect();
            for (atom, stated) in self.atoms.iter().enumerate() {
                if let Stated::Among(values) = stated[feature] {
                    choose(&[atom], each(values));
                }
            }
            let is_free = self.held[feature] == Values::MAX || having(Stated::Variable).is_empty();
            choose(
                &having(Stated::Variable),
                if is_free { vec![format!("{name}=?{name}")] } else { each(self.held[feature]) },
            );
            let mut silent = having(Stated::Nothing);
            silent.retain(|&atom| self.has_tag(atom));
            choose(&silent, vec![format!("{name}=?shared_{name}")]);
        }
        choices
            .into_iter()
            .map(|atoms| format!("{} : {}", self.stem, filled(self.shape, atoms)))
            .collect()
    }
}

pub struct Lexicon(Vec<Entry>);

impl Lexicon {
    /// Two stems of each shape, with `each` entries.
    pub fn new(random: &mut Rng, each: usize) -> Lexicon {
        let stems = (0..2 * SHAPES.len() * each).map(|number| number / each);
        Lexicon(
            stems
                .map(|stem| Entry::new(random, format!("w{}{}", stem / 2, stem % 2), stem / 2))
                .collect(),
        )
    }

    fn head(calculus: &str) -> impl Iterator<Item = String> {
        HEAD.into_iter().chain(calculus.lines()).chain(["and : coordinator"]).map(String::from)
    }

    pub fn short(&self, calculus: &str) -> Vec<String> {
        let entries = self.0.iter().enumerate().map(|(number, entry)| entry.short(number));
        Lexicon::head(calculus).chain(SHORTHANDS.map(String::from)).chain(entries).collect()
    }

    pub fn spelled_out(&self, calculus: &str) -> Vec<String> {
        Lexicon::head(calculus)
            .chain(self.0.iter().flat_map(Entry::forms).flat_map(|form| form.spelled_out()))
            .collect()
    }

    pub fn sentences(&self, random: &mut Rng, count: usize) -> Vec<String> {
        let forms: Vec<Entry> = self.0.iter().flat_map(Entry::forms).collect();
        let sentence = |_| {
            let shapes = SENTENCES[random.usize(..SENTENCES.len())];
            let word = |&shape: &usize| {
                let own: Vec<&Entry> = forms.iter().filter(|form| form.shape == shape).collect();
                random.choice(own).map_or("and", |form| form.stem.as_str())
            };
            shapes.iter().map(word).collect::<Vec<_>>().join(" ")
        };
        (0..count).map(sentence).collect()
    }
}
