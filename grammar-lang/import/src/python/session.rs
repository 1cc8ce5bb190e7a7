//! The code in a doctest, a pasted session or a notebook.

use cgc_text::encoding::numbered_lines;
use serde_json::Value;

/// What may be the code of `text`, the likelier first. Each line keeps its number.
pub fn sources(text: &str) -> Vec<String> {
    let cells = notebook_code(text);
    let lines: Vec<&str> =
        numbered_lines(cells.as_deref().unwrap_or(text)).map(|(_, line)| line).collect();
    if !lines.iter().any(|line| unprompted(line).is_some() && !is_continuation(line)) {
        return vec![lines.join("\n")];
    }
    // The prose and the output of a doctest are not Python. But a pasted session may have lost some prompts.
    let whole: Vec<&str> = lines.iter().map(|line| unprompted(line).unwrap_or(line)).collect();
    vec![prompted_code(&lines), whole.join("\n")]
}

/// The lines with a prompt, and those that come before a continuation.
fn prompted_code(lines: &[&str]) -> String {
    let mut code = Vec::new();
    let mut is_continued = false;
    for line in lines.iter().rev() {
        let prompted = unprompted(line);
        if prompted.is_some() {
            is_continued = is_continuation(line);
        }
        code.push(prompted.unwrap_or(if is_continued { line } else { "" }));
    }
    code.reverse();
    code.join("\n")
}

fn is_continuation(line: &str) -> bool {
    line.trim_start().starts_with("...")
}

/// The code of all cells, if `text` is a notebook.
pub fn notebook_code(text: &str) -> Option<String> {
    let notebook: Value = serde_json::from_str(text).ok()?;
    let source = |cell: &Value| match &cell["source"] {
        Value::Array(lines) => lines.iter().filter_map(Value::as_str).collect(),
        whole => whole.as_str().unwrap_or_default().to_string(),
    };
    let cells = notebook["cells"].as_array()?.iter().filter(|cell| cell["cell_type"] == "code");
    Some(cells.map(source).collect::<Vec<_>>().join("\n"))
}

/// What follows a prompt of Python or IPython.
fn unprompted(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let numbered = || Some(line.strip_prefix("In [")?.split_once("]:")?.1);
    [">>>", "...:", "..."]
        .into_iter()
        .find_map(|prompt| line.strip_prefix(prompt))
        .or_else(numbered)
}
