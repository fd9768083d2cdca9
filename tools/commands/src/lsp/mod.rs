//! `mlirexpr lsp`: a language server on standard input and output.
//!
//! Requests are answered at once, from a program's tokens. Finding its mistakes takes the compiler, and so runs on a
//! thread of its own, where a large program holds up no answer.

mod check;
mod document;
mod libraries;
mod publisher;
mod requests;

use std::collections::HashMap;
use std::sync::{Arc, mpsc};

use anyhow::{Context, bail};
use gen_lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams, InitializeResult,
    LspNotificationMethod, ServerInfo, TextDocumentContentChangeEvent,
};
use lsp_server::{Connection, Message, Notification};

use crate::console::{Console, Outcome, STACK_BYTES};
use document::{Document, Documents};
use publisher::Change;

pub fn main(console: &mut Console<'_>) -> Outcome {
    let (connection, io_threads) = Connection::stdio();
    let is_shut_down = std::thread::scope(|scope| {
        let (changes, inbox) = mpsc::channel();
        let publish = || publisher::run(inbox, &connection);
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, publish)?;
        Server { connection: &connection, documents: HashMap::new(), changes }.serve(console)
    })?;
    drop(connection);
    io_threads.join().context("cannot talk to the editor")?;
    anyhow::ensure!(is_shut_down, "the editor left without asking the server to shut down");
    Ok(())
}

struct Server<'a> {
    connection: &'a Connection,
    documents: Documents,
    changes: mpsc::Sender<Change>,
}

impl Server<'_> {
    /// Runs until the editor leaves, and says whether it did so in good order.
    fn serve(mut self, console: &mut Console<'_>) -> Outcome<bool> {
        let unexpected = "this is a language server, which an editor must start";
        let (id, _) = self.connection.initialize_start().context(unexpected)?;
        let server_info = ServerInfo { name: "mlirexpr".to_owned(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        let result = InitializeResult { capabilities: requests::capabilities(), server_info: Some(server_info) };
        self.connection.initialize_finish(id, serde_json::to_value(result)?)?;

        for message in &self.connection.receiver {
            match message {
                Message::Request(request) if self.connection.handle_shutdown(&request)? => return Ok(true),
                Message::Request(request) => {
                    self.connection.sender.send(requests::answer(request, &self.documents).into())?;
                }
                // A notification has no answer, so a fault in one can only be logged.
                Message::Notification(notification) => {
                    if let Err(error) = self.notice(notification) {
                        console.say(format_args!("warning: a notification was ignored: {error}"));
                    }
                }
                Message::Response(_) => {}
            }
        }
        Ok(false)
    }

    fn notice(&mut self, Notification { method, params }: Notification) -> Outcome {
        let (uri, document) = match method.as_str().into() {
            LspNotificationMethod::TextDocumentDidOpen => {
                let item = serde_json::from_value::<DidOpenTextDocumentParams>(params)?.text_document;
                let language = document::language(&item.uri, item.language_id.as_str());
                (item.uri, Some(Document::new(language, item.version, item.text)))
            }
            LspNotificationMethod::TextDocumentDidChange => {
                let DidChangeTextDocumentParams { text_document, mut content_changes } =
                    serde_json::from_value(params)?;
                let uri = text_document.text_document_identifier.uri;
                let language = self.documents.get(&uri).with_context(|| format!("{uri} is not open"))?.language;
                let Some(TextDocumentContentChangeEvent::TextDocumentContentChangeWholeDocument(whole)) =
                    content_changes.pop()
                else {
                    bail!("a change must bring the whole text");
                };
                (uri, Some(Document::new(language, text_document.version, whole.text)))
            }
            LspNotificationMethod::TextDocumentDidClose => {
                (serde_json::from_value::<DidCloseTextDocumentParams>(params)?.text_document.uri, None)
            }
            _ => return Ok(()),
        };
        let document = document.map(Arc::new);
        match &document {
            Some(document) => self.documents.insert(uri.clone(), Arc::clone(document)),
            None => self.documents.remove(&uri),
        };
        Ok(self.changes.send((uri, document))?)
    }
}
