//! Writing a category in Steedman's notation.

use super::category::{Ability, Argument, Atom, Direction, Mode, Shape, Slash};
use super::naming::Namer;
use super::tags::Tags;
use super::template::{Filling, Place, Template};
use super::vocabulary::Vocabulary;
use rustc_hash::FxHashMap;

/// Writes the shapes of one type or rule, which share their variables.
pub struct Notation<'a, 'g> {
    vocabulary: &'a mut Vocabulary<'g>,
    atoms: &'a [Atom],
    template: &'a Template,
    tags: Tags,
    slashes: Vec<&'a Slash>,
    /// The name of the parameter that each cell stands for.
    parameters: FxHashMap<usize, String>,
    variables: FxHashMap<Variable, String>,
    variable_names: Namer,
    stacks: Vec<Slash>,
}

#[derive(PartialEq, Eq, Hash)]
enum Variable {
    Cell(usize),
    Tag(usize),
    Mode(String),
}

impl<'a, 'g> Notation<'a, 'g> {
    pub fn new(
        vocabulary: &'a mut Vocabulary<'g>,
        shapes: &[&'a Shape],
        atoms: &'a [Atom],
        template: &'a Template,
    ) -> Self {
        let mut names = vocabulary.parameter_names();
        let parameters = template.parameters().map(|(at, cell)| {
            (at, names.fresh(&vocabulary.feature(cell.feature()).to_uppercase()))
        });
        Notation {
            parameters: parameters.collect(),
            tags: Tags::choose(atoms, template, vocabulary.features),
            slashes: shapes.iter().flat_map(|shape| shape.slashes()).collect(),
            variables: FxHashMap::default(),
            variable_names: Namer::default(),
            stacks: Vec::new(),
            vocabulary,
            atoms,
            template,
        }
    }

    pub fn parameters(&self) -> Vec<String> {
        self.template.parameters().map(|(at, _)| self.parameters[&at].clone()).collect()
    }

    pub fn category(&mut self, shape: &Shape) -> String {
        let mut text = self.atom(shape.target);
        for (at, argument) in shape.arguments.iter().enumerate() {
            text += &match argument {
                Argument::One(slash, shape) => self.argument(slash, shape),
                Argument::Set(members) => self.set(members),
                Argument::Stack(slash) if at == 0 && *slash == Slash::default() => {
                    self.stack(slash)
                }
                Argument::Stack(slash) => self.slash(slash) + &self.stack(slash),
            };
        }
        text
    }

    /// The variable at each place that a term needs. The category has been written.
    pub fn names(&self) -> FxHashMap<Place, String> {
        let mut names = FxHashMap::default();
        for (at, cell) in self.template.cells.iter().enumerate() {
            if let Some(name) = self.variables.get(&Variable::Cell(at)) {
                names.extend(cell.places.iter().map(|&place| (place, format!("?{name}"))));
            }
        }
        names
    }

    fn operand(&mut self, shape: &Shape) -> String {
        let text = self.category(shape);
        match &shape.arguments[..] {
            [] => text,
            [Argument::Stack(slash)] if *slash == Slash::default() => text,
            _ => format!("({text})"),
        }
    }

    fn argument(&mut self, slash: &Slash, shape: &Shape) -> String {
        let slash = self.slash(slash);
        let operand = self.operand(shape);
        let runs_on = slash.contains('@') && !operand.starts_with('(');
        format!("{slash}{}{operand}", if runs_on { " " } else { "" })
    }

    fn set(&mut self, members: &[(Slash, Shape)]) -> String {
        let first = &members[0].0;
        let (slash, members): (_, Vec<String>) = if members.iter().all(|(own, _)| own == first) {
            (self.slash(first), members.iter().map(|(_, shape)| self.operand(shape)).collect())
        } else {
            let is_one_way = members.iter().all(|(own, _)| own.direction == first.direction);
            let direction = if is_one_way { first.direction } else { Direction::Either };
            let members =
                members.iter().map(|(slash, shape)| self.argument(slash, shape)).collect();
            (self.slash(&Slash { direction, ..Slash::default() }), members)
        };
        format!("{slash}{{{}}}", members.join(", "))
    }

    fn stack(&mut self, slash: &Slash) -> String {
        let number = self.stacks.iter().position(|own| own == slash).unwrap_or_else(|| {
            self.stacks.push(slash.clone());
            self.stacks.len() - 1
        });
        if number == 0 { "$".into() } else { format!("${}", number + 1) }
    }

    fn slash(&mut self, slash: &Slash) -> String {
        let direction = match slash.direction {
            Direction::Forward => "/",
            Direction::Backward => "\\",
            Direction::Either => "/\\",
        };
        let ability = match slash.ability {
            Ability::Either => "",
            Ability::Active => "+",
            Ability::Inert => "!",
        };
        let is_repeated = self.slashes.iter().filter(|other| other.mode == slash.mode).count() > 1;
        let mode = match &slash.mode {
            Mode::Marked(mark) => (*mark).into(),
            Mode::Variable(name) if is_repeated => {
                format!("@{}", self.variable(Variable::Mode(name.clone()), "m"))
            }
            Mode::All | Mode::Variable(_) => String::new(),
        };
        format!("{direction}{ability}{mode}")
    }

    fn variable(&mut self, variable: Variable, wanted: &str) -> String {
        self.variables.entry(variable).or_insert_with(|| self.variable_names.fresh(wanted)).clone()
    }

    fn atom(&mut self, atom: usize) -> String {
        let mut items: Vec<String> = (0..self.vocabulary.features.all.len())
            .filter_map(|each| self.feature(atom, each))
            .collect();
        if let Some(tag) = self.tags.groups.iter().position(|group| group.contains(&atom)) {
            let letter = char::from(b'a' + (tag % 26) as u8).to_string();
            items.push(format!("..?{}", self.variable(Variable::Tag(tag), &letter)));
        }
        let name = self.vocabulary.atom(&self.atoms[atom].name);
        if items.is_empty() { name.into() } else { format!("{name}[{}]", items.join(", ")) }
    }

    /// What `atom` says of `feature`, if anything.
    fn feature(&mut self, atom: usize, feature: usize) -> Option<String> {
        let own = self.vocabulary.feature(feature);
        let mut initial = own.chars().find(char::is_ascii_alphabetic).unwrap_or('v').to_string();
        let mut name = format!("{own}=");
        if self.vocabulary.features.main_index() == Some(feature) {
            name.clear();
            initial = if self.atoms[atom].name.starts_with(['s', 'S']) { "e" } else { "x" }.into();
        }
        if self.tags.blocked.contains(&(atom, feature)) {
            return Some(format!("{name}?{}", self.variable_names.fresh(&initial)));
        }
        let mut cells = self.template.cells.iter().enumerate();
        let (at, cell) = cells.find(|(_, cell)| cell.places.contains(&(atom, feature)))?;
        if self.tags.hidden.contains(&at) {
            return None;
        } else if let Some(variable) = self.variables.get(&Variable::Cell(at)) {
            return Some(format!("{name}?{variable}"));
        }
        let features = self.vocabulary.features;
        let is_open = |set| features.domain(feature).is_everything(set);
        let is_alone = cell.places.len() == 1 && !cell.is_named;
        let set = match (&cell.filling, &cell.sets[0]) {
            (Filling::Parameter(first), _) => Some(self.parameters[first].clone()),
            (Filling::Narrowed(set), _) | (Filling::Fixed, set) if is_open(set) => None,
            (Filling::Narrowed(set), _) | (Filling::Fixed, set) if is_alone => {
                return Some(self.vocabulary.stated(feature, set));
            }
            (Filling::Narrowed(set), _) | (Filling::Fixed, set) => {
                Some(self.vocabulary.set(feature, set))
            }
        };
        match set {
            Some(parameter) if is_alone => Some(format!("{name}{parameter}")),
            None if is_alone && !features.all[feature].is_distributive => None,
            _ => {
                let variable = self.variable(Variable::Cell(at), &initial);
                Some(format!(
                    "{name}?{variable}{}",
                    set.map(|set| format!(":{set}")).unwrap_or_default()
                ))
            }
        }
    }
}
