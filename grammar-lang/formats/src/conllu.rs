//! Tagged sentences in CoNLL-U. Only ID, FORM, LEMMA, UPOS, XPOS and FEATS are read.

use cgc_core::limits::SENTENCE_LENGTH;
use cgc_engine::reconnaissance::{Form, TakesClause, Token, WordClass};

/// English verbs of saying and thinking, which take a clause without `that`. No tag marks them.
const CLAUSE_TAKING: [&str; 20] = [
    "assume", "believe", "bet", "claim", "doubt", "figure", "guess", "hope", "imagine", "insist",
    "know", "mean", "realise", "realize", "reckon", "say", "suppose", "suspect", "think", "wish",
];

/// Gathers lines into sentences. The token with ID n is at index n - 1 of its sentence.
///
/// A sentence ends where the IDs start again, so that lost or doubled blank lines do no harm.
#[derive(Default)]
pub struct Reader {
    tokens: Vec<Token>,
}

impl Reader {
    /// Takes the next line, and returns the sentence before it if the line starts another.
    pub fn line(&mut self, line: &str) -> Result<Option<Vec<Token>>, String> {
        let line = line.trim();
        if line.is_empty() || line.starts_with('#') {
            return Ok(None);
        }
        let mut columns: Vec<&str> = line.split('\t').map(str::trim).collect();
        if columns.len() < 4 {
            columns = line.split_whitespace().collect();
        }
        let is_number =
            |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        // Ranges such as `3-4` and empty nodes such as `5.1` are not words.
        if columns[0]
            .split_once(['-', '.'])
            .is_some_and(|(first, second)| is_number(first) && is_number(second))
        {
            return Ok(None);
        }
        let (Ok(id), true) = (columns[0].parse::<usize>(), columns.len() >= 4) else {
            return Err(
                "this is not CoNLL-U: expected ID, FORM, LEMMA, UPOS and further columns, with tabs between".into()
            );
        };
        if id != 1 && id != self.tokens.len() + 1 {
            return Err(format!("expected the ID {}, found {id}", self.tokens.len() + 1));
        }
        if id > SENTENCE_LENGTH {
            return Err(format!(
                "this sentence has more than {SENTENCE_LENGTH} words, which is the limit"
            ));
        }
        columns.resize(6, "_");
        let token = token(columns[1], columns[2], columns[3], columns[4], columns[5])?;
        let finished = if id == 1 { self.finish() } else { None };
        self.tokens.push(token);
        Ok(finished)
    }

    /// The last sentence, once the lines have run out.
    pub fn finish(&mut self) -> Option<Vec<Token>> {
        Some(std::mem::take(&mut self.tokens)).filter(|tokens| !tokens.is_empty())
    }
}

/// `xpos` helps where it is a Penn Treebank tag, and is otherwise ignored.
fn token(word: &str, lemma: &str, upos: &str, xpos: &str, features: &str) -> Result<Token, String> {
    use WordClass::*;
    let has = |feature: &str| features.split('|').any(|listed| listed == feature);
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
            return Err(format!(
                "`{word}` has no UPOS tag in the fourth column; tag the text first"
            ));
        }
        _ => {
            return Err(format!(
                "`{upos}` in the fourth column is not a Universal Dependencies tag"
            ));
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
        let (mut reader, mut sentences) = (Reader::default(), Vec::new());
        for line in text.lines() {
            sentences.extend(reader.line(line)?);
        }
        sentences.extend(reader.finish());
        Ok(sentences)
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
