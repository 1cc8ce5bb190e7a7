//! `cgc/exportSteps`: what the panel shows, to be saved or copied.

use cgc_ide::figures::{self, Look};
use serde::Deserialize;

#[derive(Deserialize)]
pub struct ExportParams {
    #[serde(flatten)]
    look: Look,
    /// The reading that it is compared with.
    compared: Option<Look>,
    format: Format,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Format {
    Svg,
    Latex,
}

pub fn export(ExportParams { look, compared, format }: ExportParams) -> Result<String, String> {
    let mut looks = vec![look];
    looks.extend(compared);
    match format {
        Format::Svg => figures::svg(&looks),
        Format::Latex => figures::latex(&looks),
    }
}

#[derive(Deserialize)]
pub struct WarningParams {
    /// As [`export`] has given it.
    latex: String,
}

/// `cgc/latexWarning`: which of its letters TeX's usual fonts lack.
pub fn warning(params: &WarningParams) -> Option<String> {
    cgc_render::latex_warning(&params.latex)
}
