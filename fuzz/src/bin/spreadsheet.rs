//! Any `.xlsx` or `.ods` is refused, or gives tables whose grammar builds.
#![no_main]

use cgc_import::{Options, Source, import};
use std::io::{Cursor, Write};
use zip::write::SimpleFileOptions;

const KINDS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

fn zipped(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, bytes) in parts {
        archive.start_file(*name, stored).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn link(kind: &str, target: &str) -> String {
    let link = format!(r#"<Relationship Id="s" Type="{KINDS}/{kind}" Target="{target}"/>"#);
    format!("<Relationships>{link}</Relationships>")
}

// A changed archive fails its checksums, so the input is also packed as a part of a sound one.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let xlsx = zipped(&[
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml").as_bytes()),
        ("xl/workbook.xml", br#"<workbook><sheets><sheet name="a" r:id="s"/></sheets></workbook>"#),
        ("xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/1.xml").as_bytes()),
        ("xl/sharedStrings.xml", b"<sst><si><t>Ann</t></si></sst>"),
        ("xl/worksheets/1.xml", bytes),
    ]);
    let ods = zipped(&[
        ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", b"<manifest:manifest/>"),
        ("content.xml", bytes),
    ]);
    for file in [bytes, &xlsx, &ods] {
        let sheets = cgc_import::spreadsheet::read(file).unwrap_or_default().sheets;
        // Repeated rows can make a long table, which only costs time.
        for sheet in sheets.iter().filter(|sheet| sheet.text.len() < 10_000) {
            cgc_fuzz::assert_builds(&import(Source::Tsv, &sheet.text, Options::default()).text);
        }
    }
});
