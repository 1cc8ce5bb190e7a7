//! A pretend editor on a temporary folder. It counts positions by itself, not as the server does.

use crate::client::Client;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;
use tempfile::TempDir;

pub const MAIN: &str = "main.cg";

pub struct Editor {
    pub client: Client,
    /// What the server has said that it offers.
    pub offered: Value,
    folder: TempDir,
    /// By name: the text and its version.
    pub buffers: BTreeMap<String, (String, i32)>,
}

/// What a client that takes everything says of itself.
fn capable() -> Value {
    let kinds = json!({ "valueSet": Vec::from_iter(1..=25) });
    json!({
        "textDocument": {
            "codeAction": {
                "codeActionLiteralSupport": { "codeActionKind": { "valueSet": ["quickfix", "refactor"] } },
                "isPreferredSupport": true,
            },
            "completion": { "completionItemKind": kinds },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true, "symbolKind": kinds },
            "hover": { "contentFormat": ["markdown", "plaintext"] },
            "publishDiagnostics": { "relatedInformation": true, "tagSupport": { "valueSet": [1, 2] } },
            "rename": { "prepareSupport": true },
        },
        "workspace": {
            "fileOperations": { "willRename": true },
            "symbol": { "symbolKind": kinds },
            "workspaceEdit": { "documentChanges": true },
        },
    })
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("expected a list: {value}"))
}

pub fn strings(values: &[Value], field: &str) -> Vec<String> {
    values.iter().map(|value| value[field].as_str().unwrap_or_default().into()).collect()
}

fn line_starts(text: &str) -> Vec<usize> {
    let ends = text.match_indices(['\n', '\r']).filter(|(at, _)| !text[*at..].starts_with("\r\n"));
    std::iter::once(0).chain(ends.map(|(at, _)| at + 1)).collect()
}

pub fn position(text: &str, offset: usize) -> Value {
    let starts = line_starts(text);
    let line = starts.partition_point(|&start| start <= offset) - 1;
    json!({ "line": line, "character": text[starts[line]..offset].encode_utf16().count() })
}

/// The offset of a line and a column, both from 0, where each character is `width` columns wide.
pub fn offset(text: &str, line: u64, mut column: u64, width: fn(char) -> usize) -> usize {
    let mut at = line_starts(text)[line as usize];
    while column > 0 {
        let c = text[at..].chars().next().unwrap();
        (at, column) = (at + c.len_utf8(), column - width(c) as u64);
    }
    at
}

pub fn span(text: &str, range: &Value) -> Range<usize> {
    let at = |end: &Value| {
        offset(
            text,
            end["line"].as_u64().unwrap(),
            end["character"].as_u64().unwrap(),
            char::len_utf16,
        )
    };
    at(&range["start"])..at(&range["end"])
}

impl Editor {
    /// With `files` on disk and none open. `settings` are further parameters of `initialize`.
    pub fn with(files: &[(&str, &str)], settings: Value) -> Editor {
        let mut editor = Editor::uninitialized(files);
        editor.initialize(settings);
        editor
    }

    pub fn uninitialized(files: &[(&str, &str)]) -> Editor {
        // The space and the accent have to survive the way through URIs.
        let folder = tempfile::Builder::new().prefix("cgc é ").tempdir().unwrap();
        let editor = Editor {
            client: Client::start(),
            offered: Value::Null,
            folder,
            buffers: BTreeMap::new(),
        };
        files.iter().for_each(|(name, text)| editor.write(name, text));
        editor
    }

    pub fn initialize(&mut self, mut settings: Value) {
        let fields = settings.as_object_mut().unwrap();
        fields.entry("rootUri").or_insert(self.uri("").into());
        fields.entry("capabilities").or_insert_with(capable);
        self.offered = self.client.request("initialize", settings)["capabilities"].take();
        self.client.notify("initialized", json!({}));
    }

    pub fn in_folder(files: &[(&str, &str)]) -> Editor {
        Editor::with(files, json!({}))
    }

    /// With `text` open as [`MAIN`], which is not on disk.
    pub fn on(text: &str) -> Editor {
        let mut editor = Editor::in_folder(&[]);
        editor.open_with(MAIN, text);
        editor
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
    }

    /// Renames a file or folder on disk, and tells nobody.
    pub fn move_on_disk(&self, old: &str, new: &str) {
        std::fs::create_dir_all(self.path(new).parent().unwrap()).unwrap();
        std::fs::rename(self.path(old), self.path(new)).unwrap();
    }

    /// A name with a colon is a URI already.
    pub fn uri(&self, name: &str) -> String {
        let path = self.path(name).to_string_lossy().replace('\\', "/");
        let plain = |byte: u8| byte.is_ascii_graphic() && !b"%#?".contains(&byte);
        let encode = |byte: u8| {
            if plain(byte) { char::from(byte).to_string() } else { format!("%{byte:02X}") }
        };
        let path: String = path.trim_start_matches('/').bytes().map(encode).collect();
        if name.contains(':') { name.into() } else { format!("file:///{path}") }
    }

    pub fn name(&self, uri: &str) -> String {
        uri.strip_prefix(&self.uri("")).unwrap_or(uri).into()
    }

    pub fn text(&self, name: &str) -> String {
        self.buffers.get(name).map_or_else(
            || std::fs::read_to_string(self.path(name)).unwrap(),
            |(text, _)| text.clone(),
        )
    }

    pub fn open(&mut self, name: &str) {
        self.open_with(name, &self.text(name));
    }

    pub fn open_with(&mut self, name: &str, text: &str) {
        self.buffers.insert(name.into(), (text.into(), 1));
        let document =
            json!({ "uri": self.uri(name), "languageId": "cg", "version": 1, "text": text });
        self.client.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn close(&mut self, name: &str) {
        self.buffers.remove(name);
        self.client.notify("textDocument/didClose", self.about(name));
    }

    /// Sends one notification. Each range counts in the text that the change before it leaves.
    pub fn change(&mut self, name: &str, changes: &[(Range<usize>, &str)]) {
        let (uri, (text, version)) = (self.uri(name), self.buffers.get_mut(name).unwrap());
        *version += 1;
        let mut sent = Vec::new();
        for (range, new) in changes {
            sent.push(json!({ "range": { "start": position(text, range.start), "end": position(text, range.end) }, "text": new }));
            text.replace_range(range.clone(), new);
        }
        let params =
            json!({ "textDocument": { "uri": uri, "version": version }, "contentChanges": sent });
        self.client.notify("textDocument/didChange", params);
    }

    pub fn replace(&mut self, name: &str, old: &str, new: &str) {
        let start = self.text(name).find(old).unwrap_or_else(|| panic!("no {old:?} in {name}"));
        self.change(name, &[(start..start + old.len(), new)]);
    }

    pub fn apply_to(&mut self, name: &str, edits: &Value) {
        if !self.buffers.contains_key(name) {
            self.open(name);
        }
        let text = self.text(name);
        let mut changes: Vec<_> = list(edits)
            .iter()
            .map(|edit| (span(&text, &edit["range"]), edit["newText"].as_str().unwrap()))
            .collect();
        changes.sort_by_key(|(range, _)| std::cmp::Reverse(range.start));
        self.change(name, &changes);
    }

    /// Applies a workspace edit, which has to name the right version of each document.
    pub fn apply(&mut self, edit: &Value) {
        for part in list(&edit["documentChanges"]) {
            let name = self.name(part["textDocument"]["uri"].as_str().unwrap());
            let version = self.buffers.get(&name).map(|(_, version)| version);
            assert_eq!(part["textDocument"]["version"], json!(version), "{name}");
            self.apply_to(&name, &part["edits"]);
        }
    }

    /// Renames what is at the `¦` of `marked`, or gives the reason for the refusal.
    pub fn rename(&mut self, name: &str, marked: &str, new: &str) -> Result<(), String> {
        let mut params = self.cursor(name, marked);
        params["newName"] = new.into();
        let id = self.client.ask("textDocument/rename", params);
        let answer = self.client.answer(id);
        answer["error"]["message"].as_str().map_or(Ok(()), |message| Err(message.to_string()))?;
        self.apply(&answer["result"]);
        Ok(())
    }

    /// The names of the files that have tests.
    pub fn tested_files(&mut self) -> Vec<String> {
        let listed = self.client.request("cgc/listTests", json!({}));
        strings(list(&listed), "uri").iter().map(|uri| self.name(uri)).collect()
    }

    pub fn about(&self, name: &str) -> Value {
        json!({ "textDocument": { "uri": self.uri(name) } })
    }

    /// The parameters for the cursor at the `¦` of `marked`, which is some text of the file.
    pub fn cursor(&self, name: &str, marked: &str) -> Value {
        let (text, mut params) = (self.text(name), self.about(name));
        let start = text
            .find(&marked.replace('¦', ""))
            .unwrap_or_else(|| panic!("no {marked:?} in {name}"));
        params["position"] = position(&text, start + marked.find('¦').unwrap());
        params
    }

    pub fn at(&mut self, method: &str, marked: &str) -> Value {
        self.client.request(&format!("textDocument/{method}"), self.cursor(MAIN, marked))
    }

    /// One of the server's own requests about [`MAIN`], with further `params`.
    pub fn ask(&mut self, method: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({ "uri": self.uri(MAIN) });
        self.client.request(&format!("cgc/{method}"), params)
    }

    pub fn trial(&mut self, sentence: &str) -> Value {
        self.ask("trySentence", json!({ "sentence": sentence }))
    }

    pub fn whole_range(&self, name: &str) -> Value {
        let text = self.text(name);
        json!({ "start": position(&text, 0), "end": position(&text, text.len()) })
    }

    pub fn actions(&mut self, name: &str, range: &Value, only: &str) -> Vec<Value> {
        let mut params = self.about(name);
        (params["range"], params["context"]) =
            (range.clone(), json!({ "diagnostics": [], "only": [only] }));
        list(&self.client.request("textDocument/codeAction", params)).to_vec()
    }

    /// The text that a range covers.
    pub fn covered(&self, name: &str, range: &Value) -> String {
        let text = self.text(name);
        text[span(&text, range)].into()
    }

    /// A location as `file:line:text`, with lines from 1.
    pub fn located(&self, location: &Value) -> String {
        let (name, range) = (self.name(location["uri"].as_str().unwrap()), &location["range"]);
        format!(
            "{name}:{}:{}",
            range["start"]["line"].as_u64().unwrap() + 1,
            self.covered(&name, range)
        )
    }

    /// Waits until all three stages of every open file have been published.
    pub fn settle(&mut self) {
        for name in Vec::from_iter(self.buffers.keys().cloned()) {
            while {
                let id = self.client.ask("cgc/runTests", self.about(&name));
                self.client.answer(id)["error"]["code"] == -32801
            } {}
        }
    }

    /// The parameters of every publication for a file so far.
    pub fn publications(&self, name: &str) -> impl DoubleEndedIterator<Item = &Value> {
        let (uri, log) = (self.uri(name), self.client.log.iter());
        log.filter(|message| message["method"] == "textDocument/publishDiagnostics")
            .map(|message| &message["params"])
            .filter(move |params| params["uri"] == uri)
    }

    pub fn shown(&self, name: &str) -> Vec<Value> {
        self.publications(name)
            .next_back()
            .map(|params| list(&params["diagnostics"]).to_vec())
            .unwrap_or_default()
    }

    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.settle();
        self.shown(name)
    }

    pub fn codes(&mut self, name: &str) -> Vec<String> {
        strings(&self.diagnostics(name), "code")
    }

    /// Waits for the server to publish `codes` of its own accord.
    pub fn await_codes(&mut self, name: &str, codes: &[&str]) {
        while strings(&self.shown(name), "code") != codes {
            self.client.receive();
        }
    }
}
