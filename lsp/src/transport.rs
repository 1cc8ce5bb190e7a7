//! Reading a message, and starting its handler.
//!
//! tower-lsp routes and cancels requests. Its own transport is not used, because that one stops at
//! the first malformed message, may start handlers out of order, and outlives `exit`.

use crate::outbox::Outbox;
use crate::platform::tasks;
use crate::server::Server;
use serde_json::{Value, json};
use std::task::Poll;
use tower_lsp::LspService;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_service::Service;

/// Half a surrogate pair is no character, but editors can hold one. Its stand-in is as wide.
fn mend_surrogates(body: &mut [u8]) {
    let unit = |body: &[u8], at: usize| {
        let digits = body.get(at..at + 6)?.strip_prefix(b"\\u")?;
        u16::from_str_radix(std::str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while let Some(found) = body.get(at..).and_then(|rest| memchr::memchr(b'\\', rest)) {
        at += found;
        match (unit(body, at), unit(body, at + 6)) {
            (Some(0xd800..=0xdbff), Some(0xdc00..=0xdfff)) => at += 6,
            (Some(0xd800..=0xdfff), _) => body[at..at + 6].copy_from_slice(b"\\ufffd"),
            _ => {}
        }
        at += 2;
    }
}

/// The request or notification in `body`, nothing for a response, or the answer to a malformed message.
pub fn decode(mut body: Vec<u8>) -> Result<Option<Request>, Box<Response>> {
    let parsed = serde_json::from_slice(&body).or_else(|_| {
        mend_surrogates(&mut body);
        serde_json::from_slice(&body)
    });
    let mut message: Value =
        parsed.map_err(|_| Response::from_error(Id::Null, Error::parse_error()))?;
    let id = message
        .get("id")
        .and_then(|id| serde_json::from_value(id.clone()).ok())
        .unwrap_or(Id::Null);
    if let Some(fields) = message.as_object_mut() {
        if !fields.contains_key("method")
            && (fields.contains_key("result") || fields.contains_key("error"))
        {
            return Ok(None);
        }
        // Some clients send empty parameters where there are none, which tower-lsp refuses.
        let bare =
            matches!(fields.get("method").and_then(Value::as_str), Some("shutdown" | "exit"));
        fields.retain(|name, value| name != "params" || !(bare || value.is_null()));
    }
    Ok(Some(
        serde_json::from_value(message)
            .map_err(|_| Response::from_error(id, Error::invalid_request()))?,
    ))
}

/// Runs a handler up to its first wait before the next message is looked at. Handlers change the
/// documents and take their snapshots before that wait, so each sees exactly the edits sent before it.
pub async fn dispatch(service: &mut LspService<Server>, request: Request, outbox: &Outbox) {
    let request = match (request.method(), request.id().cloned()) {
        // tower-lsp would leave it without an answer, which is right only for a notification.
        (method, Some(id)) if method.starts_with("$/") => {
            return outbox.send(&Response::from_error(id, Error::method_not_found()));
        }
        // tower-lsp would refuse the whole session for one field that it cannot read.
        ("initialize", Some(id)) => {
            service.inner().introduce(request.params().unwrap_or(&Value::Null));
            Request::build("initialize").id(id).params(json!({ "capabilities": {} })).finish()
        }
        _ => request,
    };
    let mut answer = tokio::task::unconstrained(service.call(request));
    let send = |outbox: &Outbox, response| {
        if let Ok(Some::<Response>(response)) = response {
            outbox.send(&response);
        }
    };
    match futures::poll!(&mut answer) {
        Poll::Ready(response) => send(outbox, response),
        Poll::Pending => {
            let outbox = outbox.clone();
            tasks::spawn(async move { send(&outbox, answer.await) });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_half_a_surrogate_pair_is_replaced() {
        let mut body = br"\ud83d\ude00 \ud83d \\ud83d".to_vec();
        mend_surrogates(&mut body);
        assert_eq!(body, br"\ud83d\ude00 \ufffd \\ud83d");
    }
}
