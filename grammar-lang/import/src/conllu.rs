//! Tagged sentences in CoNLL-U and CoNLL-U Plus. Only ID, FORM, LEMMA, UPOS, XPOS and FEATS are read.

use cgc_core::internal::limits::SENTENCE_LENGTH;
use cgc_engine::internal::reconnaissance::{Form, TakesClause, Token, WordClass};
use cgc_text::encoding::is_code_fence;

/// English verbs of saying and thinking, which take a clause without `that`. No tag marks them.
const CLAUSE_TAKING: [&str; 20] = [
    "assume", "believe", "bet", "claim", "doubt", "figure", "guess", "hope", "imagine", "insist",
    "know", "mean", "realise", "realize", "reckon", "say", "suppose", "suspect", "think", "wish",
];

/// The columns that are read, in the order of plain CoNLL-U.
const COLUMNS: [&str; 6] = ["ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS"];

/// The first word of a sentence that has no usable tag.
#[derive(Debug)]
pub struct Untagged {
    pub line: u64,
    pub cause: String,
}

pub type Sentence = Result<Vec<Token>, Untagged>;

/// Gathers lines into sentences. The token with ID n is at index n - 1 of its sentence.
///
/// A sentence ends where the IDs start again, so that lost or doubled blank lines do no harm.
pub struct Sentences {
    /// Where each of [`COLUMNS`] stands, if the file has it.
    places: [Option<usize>; 6],
    words: Vec<Result<Token, Untagged>>,
    lines: u64,
}

impl Default for Sentences {
    fn default() -> Sentences {
        Sentences { places: std::array::from_fn(Some), words: Vec::new(), lines: 0 }
    }
}

impl Sentences {
    /// Takes the next line, and returns the sentence before it if the line starts another.
    pub fn line(&mut self, line: &str) -> Result<Option<Sentence>, String> {
        self.lines += 1;
        let line = line.trim();
        let setting = line.strip_prefix('#').and_then(|comment| comment.split_once('='));
        if let Some((_, names)) = setting.filter(|(key, _)| key.trim() == "global.columns") {
            self.places =
                COLUMNS.map(|column| names.split_whitespace().position(|name| name == column));
        }
        let [id_place, Some(form_place), _, Some(upos_place), ..] = self.places else {
            return Err("`global.columns` must list FORM and UPOS".into());
        };
        let needed = 1 + form_place.max(upos_place).max(id_place.unwrap_or(0));
        let is_comment = line.starts_with('#') && !(form_place == 0 && line.contains('\t'));
        if line.is_empty() || is_comment || is_code_fence(line) {
            // Without IDs, only a blank line can end a sentence.
            return Ok(if line.is_empty() && id_place.is_none() { self.finish() } else { None });
        }
        let mut columns: Vec<&str> = line.split('\t').map(str::trim).collect();
        if columns.len() < needed {
            columns = line.split_whitespace().collect();
        }
        // A spreadsheet may quote every cell.
        let is_quoted =
            |cell: &&str| cell.len() > 1 && cell.starts_with('"') && cell.ends_with('"');
        if columns.iter().all(is_quoted) {
            for cell in columns.iter_mut() {
                *cell = &cell[1..cell.len() - 1];
            }
        }
        let [id, word, lemma, upos, xpos, features] =
            self.places.map(|place| place.and_then(|at| columns.get(at).copied()).unwrap_or("_"));
        // A data frame writes whole numbers so, and no empty node ends in 0.
        let id = id.strip_suffix(".0").unwrap_or(id);
        let is_number =
            |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        // Ranges such as `3-4` and empty nodes such as `5.1` are not words.
        if id
            .split_once(['-', '.'])
            .is_some_and(|(first, second)| is_number(first) && is_number(second))
        {
            return Ok(None);
        }
        let next = self.words.len() + 1;
        let id = if id_place.is_some() { id.parse() } else { Ok(next) };
        let Some(id) = id.ok().filter(|_| columns.len() >= needed) else {
            let cause = "this is not CoNLL-U: expected ID, FORM, LEMMA, UPOS and further \
                         columns, with tabs between";
            return Err(cause.into());
        };
        if id != 1 && id != next {
            return Err(format!("expected the ID {next}, found {id}"));
        }
        if id > SENTENCE_LENGTH {
            return Err(format!(
                "this sentence has more than {SENTENCE_LENGTH} words, which is the limit"
            ));
        }
        let token = token(word, lemma, upos, xpos, features);
        let finished = if id == 1 { self.finish() } else { None };
        self.words.push(token.map_err(|cause| Untagged { line: self.lines, cause }));
        Ok(finished)
    }

    /// The last sentence, once the lines have run out.
    pub fn finish(&mut self) -> Option<Sentence> {
        (!self.words.is_empty()).then(|| self.words.drain(..).collect())
    }
}

/// `xpos` helps where it is a Penn Treebank tag, and is otherwise ignored.
fn token(word: &str, lemma: &str, upos: &str, xpos: &str, features: &str) -> Result<Token, String> {
    use WordClass::*;
    // A feature may list several values, as in `PronType=Int,Rel`.
    let stated = features.split('|').filter_map(|feature| feature.split_once('='));
    let stated =
        stated.flat_map(|(name, values)| values.split(',').map(move |value| (name, value)));
    let has = |feature: &str| stated.clone().any(|pair| Some(pair) == feature.split_once('='));
    let is_wh =
        has("PronType=Rel") || has("PronType=Int") || matches!(xpos, "WDT" | "WP" | "WP$" | "WRB");
    let class = match upos.to_ascii_uppercase().as_str() {
        "VERB" => Verb,
        "AUX" => Auxiliary,
        "ADV" if is_wh => Subordinator,
        "PRON" | "DET" if is_wh => Relative,
        "PRON" if has("Poss=Yes") || xpos == "PRP$" => Determiner,
        "PRON" => Pronoun,
        "NOUN" | "PROPN" | "NUM" => Noun,
        "DET" => Determiner,
        "ADJ" => Adjective,
        "ADP" => Preposition,
        "SCONJ" => Subordinator,
        "CCONJ" | "CONJ" => Conjunction,
        "PART" if xpos == "TO" || has("PartType=Inf") || word.eq_ignore_ascii_case("to") => {
            Infinitive
        }
        "PART" if xpos == "POS" => Determiner,
        "ADV" | "PART" => Adverb,
        "PUNCT" => Punctuation,
        "INTJ" | "SYM" | "X" => Other,
        "_" | "" => {
            return Err(format!("`{word}` has no UPOS tag; tag the text first"));
        }
        _ => {
            return Err(format!("`{upos}` in the UPOS column is not a Universal Dependencies tag"));
        }
    };
    let form = match class {
        Verb | Auxiliary if has("Mood=Imp") || has("VerbForm=Inf") => Form::Base,
        Verb | Auxiliary if has("VerbForm=Fin") || matches!(xpos, "VBD" | "VBP" | "VBZ" | "MD") => {
            Form::Finite
        }
        Verb | Auxiliary if xpos == "VB" => Form::Base,
        Verb | Auxiliary if xpos == "VBG" || has("VerbForm=Ger") => Form::PresentParticiple,
        Verb | Auxiliary if has("VerbForm=Part") && has("Tense=Pres") => Form::PresentParticiple,
        Verb | Auxiliary if xpos == "VBN" || has("VerbForm=Part") => Form::PastParticiple,
        Pronoun if has("Case=Nom") || xpos == "EX" => Form::Nominative,
        Pronoun if has("Case=Acc") => Form::Accusative,
        _ => Form::Unknown,
    };
    let takes_clause =
        class == Verb && CLAUSE_TAKING.iter().any(|verb| verb.eq_ignore_ascii_case(lemma));
    let takes_clause = if takes_clause { TakesClause::Usually } else { TakesClause::Never };
    Ok(Token { word: word.into(), class, form, takes_clause })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Vec<Vec<Token>>, String> {
        let mut reader = Sentences::default();
        let mut sentences = Vec::new();
        for line in text.lines() {
            sentences.extend(reader.line(line)?);
        }
        sentences.extend(reader.finish());
        sentences.into_iter().map(|sentence| sentence.map_err(|fault| fault.cause)).collect()
    }

    #[test]
    fn ranges_comments_and_blank_lines_are_not_words() {
        let text = "# text = I'm\n1-2\tI'm\t_\t_\n1\tI\tI\tPRON\tPRP\tCase=Nom\n\n2\t'm\tbe\tAUX\tVBP\t_\n\
                    2.1\tam\tbe\tAUX\n1 Think think VERB VB Mood=Imp|VerbForm=Fin";
        let forms: Vec<Vec<Form>> =
            read(text).unwrap().iter().map(|s| s.iter().map(|t| t.form).collect()).collect();
        assert_eq!(forms, [vec![Form::Nominative, Form::Finite], vec![Form::Base]]);
    }

    #[test]
    fn faults_are_named() {
        for (text, cause) in [
            ("Plain text is not tagged.", "not CoNLL-U"),
            ("1\ta\ta\tDET\n3\tb\tb\tNOUN", "expected the ID 2"),
            ("1\ta\ta\t_", "no UPOS tag"),
            ("1\ta\ta\tDT", "`DT`"),
        ] {
            assert!(read(text).unwrap_err().contains(cause), "{text}");
        }
    }
}
