//! `cgc/build`, `cgc/import` and `cgc/starter`. The client writes the files, on whatever file system it has.

use crate::paths;
use crate::snapshot::View;
use base64::prelude::{BASE64_STANDARD, Engine};
use cgc_compiler::internal::expectations::run::{Outcome, all_diagnostics};
use cgc_compiler::internal::{Session, Source};
use cgc_core::internal::binary;
use cgc_ide::diagnostics::Report;
use cgc_import::{Format, Refusal, Request, import_files};
use cgc_text::encoding::decode;
use cgc_text::files::is_source;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

#[derive(Deserialize)]
#[serde(try_from = "String")]
pub struct Bytes(pub Vec<u8>);

impl TryFrom<String> for Bytes {
    type Error = base64::DecodeError;

    fn try_from(text: String) -> Result<Bytes, Self::Error> {
        BASE64_STANDARD.decode(text).map(Bytes)
    }
}

#[derive(Deserialize)]
pub struct StarterParams {
    pub ccg: bool,
}

#[derive(Serialize)]
pub struct Built {
    /// In base64. Nothing if the grammar has an error.
    bytes: Option<String>,
    tally: String,
}

pub fn build(view: View, outcomes: &[Outcome]) -> Option<Built> {
    let analysis = view.analysis();
    let tally = Report { analysis, diagnostics: all_diagnostics(analysis, outcomes) }.tally();
    let mut read = |path: &Path| {
        let identity = paths::identity(path);
        let file = view.snapshot.file(&identity).ok_or("there is no such file")?;
        Ok(Source { identity, text: view.snapshot.documents[file].text.string.clone(), note: None })
    };
    // A session numbers categories as its edits have met them, and the bytes must follow from the source alone.
    let fresh = Session::default().analyse(&analysis.files[0].path, &mut read).ok()?;
    let bytes =
        (!fresh.has_errors()).then(|| BASE64_STANDARD.encode(binary::write(&fresh.grammar)));
    Some(Built { bytes, tally: tally.to_string() })
}

#[derive(Deserialize)]
pub struct ImportParams {
    files: BTreeMap<PathBuf, Bytes>,
    /// The files or folders among them to import. A `.cg` is only decoded.
    names: Vec<PathBuf>,
    /// As after `--from`.
    from: Option<String>,
}

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Imported {
    text: Option<String>,
    refusal: Option<String>,
    /// Whether naming the format might help.
    needs_format: bool,
    notes: Vec<String>,
    warnings: Vec<String>,
}

impl Imported {
    fn of(text: Result<String, Refusal>) -> Imported {
        let Refusal { message, help, .. } = match text {
            Ok(text) => return Imported { text: Some(text), ..Imported::default() },
            Err(refusal) => refusal,
        };
        // An editor has no flags, and can offer what this advice is about.
        let is_about_formats = |help: &String| help.contains("--from") || help.contains("--help");
        let needs_format = help.as_ref().is_some_and(is_about_formats);
        let help = help.filter(|_| !needs_format).map(|help| format!("; help: {help}"));
        let refusal = Some(message + &help.unwrap_or_default());
        Imported { refusal, needs_format, ..Imported::default() }
    }
}

pub fn import(ImportParams { files, names, from }: ImportParams) -> Imported {
    let mut files: BTreeMap<PathBuf, Vec<u8>> =
        files.into_iter().map(|(name, bytes)| (name, bytes.0)).collect();
    if let [name] = &names[..]
        && is_source(name)
        && let Some(bytes) = files.remove(name)
    {
        let text = decode(bytes).map(|decoded| decoded.text);
        return Imported { refusal: text.clone().err(), text: text.ok(), ..Imported::default() };
    }
    let request = Request { format: from.as_deref().and_then(Format::named), ..Request::default() };
    match import_files(&files, &names, &request, &|_, _, _| {}) {
        Err(refusal) => Imported::of(Err(refusal)),
        Ok(conversion) => {
            let warnings = conversion.warnings.iter();
            Imported {
                notes: conversion.notes,
                warnings: warnings
                    .map(|each| format!("{}: {}", each.place, each.message))
                    .collect(),
                ..Imported::of(conversion.text)
            }
        }
    }
}
