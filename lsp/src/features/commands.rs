//! The commands that the server runs for a client that cannot do without them.

use serde_json::{Value, from_value};
use tower_lsp::lsp_types::{ExecuteCommandParams, Position, Url, WorkspaceEdit};

/// A code action, for a client that takes those only as commands.
pub const APPLY_EDIT: &str = "cgc.applyEdit";
/// The lens on a test, for a client that has no panel.
pub const SHOW_DERIVATION: &str = "cgc.showDerivation";

pub enum Call {
    ApplyEdit(WorkspaceEdit),
    ShowDerivation { uri: Url, position: Position, sentence: String },
}

impl Call {
    pub fn of(params: ExecuteCommandParams) -> Result<Call, String> {
        let arguments = Value::Array(params.arguments);
        let call = match params.command.as_str() {
            APPLY_EDIT => from_value(arguments).map(|(edit,)| Call::ApplyEdit(edit)),
            SHOW_DERIVATION => from_value(arguments)
                .map(|(uri, position, sentence)| Call::ShowDerivation { uri, position, sentence }),
            other => return Err(format!("there is no command `{other}`")),
        };
        call.map_err(|error| error.to_string())
    }
}
