//! Random grammars that mix every feature of the language, with sentences to try on them.
//!
//! A lexicon of random categories accepts next to nothing. So a derivation is grown first, from `s`
//! down, and its leaves become the words. Each word's category is then dressed up at random, which
//! may or may not spoil the derivation, and some words get further categories.

use fastrand::Rng;

const ATOMS: [&str; 3] = ["s", "np", "n"];
const CALCULI: [&str; 8] = ["ccg", "ab", "ccg", "lambek", "ccg", "axiomatic", "ccg", "ccg"];

#[derive(Clone, PartialEq)]
enum Shape {
    Atom(&'static str),
    /// A result, a slash and an argument.
    Functor(Box<Shape>, &'static str, Box<Shape>),
    Coordinator,
}

impl Shape {
    fn taking(&self, slash: &'static str, argument: &Shape) -> Shape {
        Shape::Functor(self.clone().into(), slash, argument.clone().into())
    }

    fn random(random: &mut Rng, depth: u32) -> Shape {
        if depth == 0 || random.u32(..10) < 7 {
            return Shape::Atom(pick(random, &ATOMS));
        }
        let slash = pick(random, &["/", "\\"]);
        Shape::random(random, depth - 1).taking(slash, &Shape::random(random, depth - 1))
    }
}

pub fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

pub struct Case {
    pub calculus: &'static str,
    pub source: String,
    /// The grown sentence first, and then some near it.
    pub sentences: Vec<String>,
}

/// What one grammar uses. Each feature is left out of some, so that it cannot hide the others.
struct Grower {
    random: Rng,
    calculus: &'static str,
    has_features: bool,
    has_variables: bool,
    has_modes: bool,
    has_free_order: bool,
    has_weights: bool,
}

impl Grower {
    fn chance(&mut self, percent: u32) -> bool {
        self.random.u32(..100) < percent
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        pick(&mut self.random, choices)
    }

    /// Adds the shapes of `length` words that make a `goal`.
    fn derive(&mut self, goal: &Shape, length: usize, words: &mut Vec<Shape>) {
        if length == 1 {
            return words.push(goal.clone());
        }
        if length >= 3 && !words.contains(&Shape::Coordinator) && self.chance(25) {
            let left = self.random.usize(1..length - 1);
            self.derive(goal, left, words);
            words.push(Shape::Coordinator);
            return self.derive(goal, length - 1 - left, words);
        }
        let argument =
            if self.chance(25) { goal.clone() } else { Shape::random(&mut self.random, 1) };
        let mut parts = [goal.taking("/", &argument), argument.clone()];
        if self.chance(50) {
            parts = [argument.clone(), goal.taking("\\", &argument)];
        }
        if self.calculus != "ab"
            && let Shape::Functor(result, slash, passed) = goal
            && self.chance(40)
        {
            let other = argument.taking(slash, passed);
            parts = if self.chance(50) {
                [result.taking("/", &argument), other]
            } else {
                [other, result.taking("\\", &argument)]
            };
        }
        let left = self.random.usize(1..length);
        self.derive(&parts[0], left, words);
        self.derive(&parts[1], length - left, words);
    }

    fn atom(&mut self, name: &str) -> String {
        if !self.has_features || self.chance(55) {
            return name.into();
        }
        let features = [
            "sg",
            "sg",
            "pl",
            "num=?n",
            "num=?n",
            "nom",
            "direct",
            "acc|dat",
            "case=?c:direct",
            "sg, case=?c",
            "..?a",
            "..?a",
        ];
        format!("{name}[{}]", self.pick(&features))
    }

    fn slash(&mut self, slash: &'static str) -> String {
        let slash = if self.has_free_order && self.chance(12) { "/\\" } else { slash };
        let marks = ["*", "^", "><", ">", "<", "!", "+", "@m ", ".", ","];
        let mark = if self.has_modes && self.chance(25) { self.pick(&marks) } else { "" };
        format!("{slash}{mark}")
    }

    fn category(&mut self, shape: &Shape) -> String {
        match shape {
            Shape::Atom(name) => self.atom(name),
            Shape::Coordinator if self.has_free_order && self.chance(40) => r"(s$\*s$)/*s$".into(),
            Shape::Coordinator if self.has_variables && self.chance(20) => r"(?X\?X)/?X".into(),
            Shape::Coordinator => {
                let clauses = ["", "", "", "(np => np[pl], ?X)", r"(s\np => s[pl]\np, s, n, np)"];
                format!("coordinator{}", self.pick(&clauses))
            }
            Shape::Functor(result, slash, argument) => self.functor(result, slash, argument),
        }
    }

    fn functor(&mut self, result: &Shape, slash: &'static str, argument: &Shape) -> String {
        let written = self.slash(slash);
        if result == argument && self.has_variables && self.chance(50) {
            return format!("(?X{written}?X)");
        }
        if result == argument && self.has_free_order && self.chance(40) {
            return format!("(s${written}s$)");
        }
        let argument = self.category(argument);
        if let Shape::Functor(inner, own, second) = result
            && *own == slash
            && self.has_free_order
            && self.chance(50)
        {
            return format!(
                "({}{slash}{{{argument}, {}}})",
                self.category(inner),
                self.category(second)
            );
        }
        format!("({}{written}{argument})", self.category(result))
    }

    fn weight(&mut self) -> &'static str {
        if self.has_weights { self.pick(&["", " @0.5", " @0.2", " @0.9"]) } else { "" }
    }

    fn settings(&mut self) -> String {
        let mut lines = vec![
            "notation steedman\natoms s, np, n, unmade".to_string(),
            "feature num = sg | pl\nfeature case = nom | acc | dat\nvalues direct = nom | acc"
                .into(),
            "paradigm number = \"~\" [sg] | \"~+s\" [pl]".into(),
            format!("calculus {}", self.calculus),
        ];
        if self.has_features && self.chance(25) {
            lines.push("matching inclusion".into());
        }
        match self.calculus {
            "ab" => {
                lines.push(format!("coordination {}", self.pick(&["sequences", "constituents"])))
            }
            "axiomatic" => lines.push("predict s from np".into()),
            "ccg" => {
                let rules = self.pick(&[
                    "application",
                    "composition",
                    "composition 2, crossed 2",
                    "composition 2, backward-crossed 2, raising",
                    "composition, inner-raising",
                    "composition, substitution",
                    "composition 2, backward-crossed over s\\np, raising of np to s$",
                    "composition, crossed, raising of np to s",
                ]);
                lines.push(format!("rules {rules}"));
                while self.chance(25) {
                    let rule = self.pick(&[
                        "n => np",
                        r"s\np => n\n",
                        "np => s/s",
                        "np[num=?n] => n[num=?n]",
                    ]);
                    lines.push(format!("rule {rule}{}", self.weight()));
                }
            }
            _ => {}
        }
        lines.join("\n") + "\n"
    }

    /// The line for word number `at`, and the word as a sentence has it.
    fn entry(&mut self, at: usize, shape: &Shape) -> (String, String) {
        let mut categories = vec![self.category(shape)];
        while self.chance(20) {
            let other = Shape::random(&mut self.random, 2);
            categories.push(self.category(&other));
        }
        let (head, word, annotation) = match self.random.u32(..10) {
            0 => (format!("`w{at}x+`"), format!("w{at}xx"), ""),
            1 if !categories
                .iter()
                .any(|text| text.contains(['?', '[']) || text.contains("coord")) =>
            {
                (format!("w{at}"), format!("w{at}{}", self.pick(&["", "s"])), " @inflect(number)")
            }
            _ => (format!("w{at}"), format!("w{at}"), ""),
        };
        let mut line = String::new();
        for (number, category) in categories.iter().enumerate() {
            // Each entry has a constant of its own, so readings differ in their meanings.
            let term = if category.contains("coord") {
                String::new()
            } else {
                format!(" {{ c{at}e{number} }}")
            };
            line += &format!("{head} : {category}{term}{}{annotation}\n", self.weight());
        }
        (line, word)
    }
}

pub fn case(seed: u64) -> Case {
    let mut random = Rng::with_seed(seed);
    let calculus = CALCULI[seed as usize % CALCULI.len()];
    let mut grower = Grower {
        calculus,
        has_features: random.u32(..3) > 0,
        has_variables: random.bool(),
        has_modes: random.u32(..3) == 0,
        has_free_order: calculus == "ccg" && random.bool(),
        has_weights: random.u32(..3) == 0,
        random,
    };
    let mut shapes = Vec::new();
    let length = grower.random.usize(2..6);
    grower.derive(&Shape::Atom("s"), length, &mut shapes);
    let mut source = grower.settings();
    let mut words = Vec::new();
    for (at, shape) in shapes.iter().enumerate() {
        let (line, word) = grower.entry(at, shape);
        source += &line;
        words.push(word);
    }
    let mut sentences = vec![words.join(" ")];
    for _ in 0..3 {
        let mut changed = words.clone();
        let [first, second] = [(); 2].map(|()| grower.random.usize(..words.len()));
        match grower.random.u32(..4) {
            0 => drop(changed.remove(first)),
            1 => changed.insert(first, words[second].clone()),
            _ => changed.swap(first, second),
        }
        sentences.push(changed.join(" "));
    }
    Case { calculus, source, sentences }
}

/// A CCG whose words `a` and `b` are two dressings of one shape, for `and` to join.
pub fn conjuncts(seed: u64) -> Case {
    let mut random = Rng::with_seed(seed);
    let mut grower = Grower {
        calculus: "ccg",
        has_features: random.bool(),
        has_variables: false,
        has_modes: random.u32(..4) > 0,
        has_free_order: random.bool(),
        has_weights: false,
        random,
    };
    let [np, s, n] = ["np", "s", "n"].map(Shape::Atom);
    let verb = s.taking(grower.pick(&["/", "\\"]), &np);
    let shape =
        if grower.chance(50) { verb.taking(grower.pick(&["/", "\\"]), &np) } else { verb.clone() };
    // That rule would let `x` compose with the first conjunct alone, which is another bracketing.
    let mut source = grower.settings().replace("rule np => s/s\n", "");
    let words = [
        ("a", &shape),
        ("b", &shape),
        ("and", &Shape::Coordinator),
        ("x", &np),
        ("y", &np),
        ("f", &s.taking("/", &verb)),
        ("q", &s.taking("/", &s.taking("/", &n))),
        ("the", &np.taking("/", &n)),
    ];
    for (word, shape) in words {
        source += &format!("{word} : {}\n", grower.category(shape));
    }
    // Inclusion has a direction, as in NLTK: the first conjunct binds the `$`, and the second is
    // held to it. `coordinator` has none under either matching.
    if source.contains('$') {
        source = source.replace("matching inclusion\n", "");
    }
    // In these, no conjunct can first combine with a neighbour and still be like the other.
    let frames = ["x _", "_ x", "x y _", "_ x y", "f _", "f x _", "q _ the", "q x _ the"];
    Case { calculus: "ccg", source, sentences: frames.map(String::from).into() }
}
