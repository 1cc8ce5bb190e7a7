//! Derivations as one page.

use super::Page;
use super::svg::{escaped, svg};

const PAGE_START: &str = r#"<!DOCTYPE html>
<html>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Derivations</title>
<style>
:root { color-scheme: light dark; --accent: #0b57a4; --gap: #c62828; }
@media (prefers-color-scheme: dark) { :root { --accent: #8ab8f5; --gap: #ff8a80; } }
body { font-family: sans-serif; margin: 2rem; }
h2 { font-size: 1.1rem; margin-top: 2rem; }
figure { margin: 1rem 0; overflow-x: auto; }
figcaption, p { font-size: 0.85rem; opacity: 0.7; }
.rule, .meaning { color: var(--accent); }
.gap { color: var(--gap); }
@media print { svg { max-width: 100%; height: auto; } }
</style>
</head>
<body>
"#;

/// A page that needs no other file, with each sentence above its pictures.
pub fn html(sentences: &[Page]) -> String {
    let mut page = String::from(PAGE_START);
    for Page { sentence, accepted, pictures } in sentences {
        page += &format!("<h2 dir=\"auto\">{}</h2>\n", escaped(sentence));
        if pictures.is_empty() && !accepted {
            page += "<p>No derivation.</p>\n";
        }
        for (number, picture) in (1..).zip(pictures) {
            page += "<figure>\n";
            if !accepted {
                page += "<figcaption>No derivation. These are the largest pieces.</figcaption>\n";
            } else if pictures.len() > 1 {
                page += &format!("<figcaption>Derivation {number}</figcaption>\n");
            }
            page += &svg(picture);
            page += "</figure>\n";
        }
    }
    page + "</body>\n</html>\n"
}
