//! Checks each file as it changes, and sends the editor its diagnostics.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::mpsc::Receiver;

use gen_lsp_types::{
    self as lsp, DiagnosticRelatedInformation, DiagnosticSeverity, Location, LspNotificationMethod,
    PublishDiagnosticsParams, Uri,
};
use lsp_server::{Connection, Notification};
use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::diagnostic::{Label, Severity};
use mlirexpr_dialects::source::{FileId, Sources};

use super::document::Document;
use super::{check, libraries};
use crate::console::catch_panic;

/// A message may quote a word of any length.
const LONGEST_LINE: usize = 1000;

/// A file, with its new text unless it has been closed.
pub type Change = (Uri, Option<Arc<Document>>);

/// Runs until no more changes can come. Of the texts that a file has had during a check, only the last is checked.
pub fn run(changes: Receiver<Change>, connection: &Connection) {
    for first in &changes {
        let latest: HashMap<_, _> = std::iter::once(first).chain(changes.try_iter()).collect();
        for (uri, document) in latest {
            let version = document.as_ref().map(|document| document.version);
            let diagnostics = document.map(|document| diagnose(&uri, &document)).unwrap_or_default();
            let method = LspNotificationMethod::TextDocumentPublishDiagnostics.into();
            let notification = Notification::new(method, PublishDiagnosticsParams { uri, version, diagnostics });
            if connection.sender.send(notification.into()).is_err() {
                return;
            }
        }
    }
}

fn diagnose(uri: &Uri, document: &Document) -> Vec<lsp::Diagnostic> {
    // A library is no whole program.
    if libraries::is_library(&document.text) {
        return Vec::new();
    }
    let mut sources = Sources::new("", &document.text);
    let found = catch_panic(|| check::diagnose(document.language, &mut sources));
    let found = found.unwrap_or_else(|cause| vec![Diagnostic::internal(cause)]);
    found.iter().map(|diagnostic| convert(diagnostic, &sources, uri, document)).collect()
}

fn convert(diagnostic: &Diagnostic, sources: &Sources, uri: &Uri, document: &Document) -> lsp::Diagnostic {
    // A mistake inside a library is shown at the call or the macro that led there.
    let own = diagnostic.labels.iter().enumerate().filter(|(_, label)| label.span.file == FileId::PROGRAM);
    let mut places = own.filter_map(|(index, Label { span, text })| {
        Some((index == 0, document.range(sources.bytes(*span)?), text.as_str()))
    });
    let (is_first, range, label) = places.next().unwrap_or_default();
    let related = places.map(|(_, range, text)| DiagnosticRelatedInformation {
        location: Location { uri: uri.clone(), range },
        message: shorten(text),
    });

    let mut lines = vec![shorten(&diagnostic.message)];
    lines.extend((is_first && !label.is_empty()).then(|| shorten(label)));
    lines.extend(diagnostic.notes.iter().map(|note| format!("note: {}", shorten(note))));
    lines.extend(diagnostic.helps.iter().map(|help| format!("help: {}", shorten(help))));
    let severity = match diagnostic.severity {
        Severity::Error | Severity::InternalError => DiagnosticSeverity::Error,
        Severity::Warning => DiagnosticSeverity::Warning,
    };
    lsp::Diagnostic {
        range,
        severity: Some(severity),
        source: Some("mlirexpr".to_owned()),
        message: lsp::Message::String(lines.join("\n")),
        related_information: Some(related.collect()),
        ..lsp::Diagnostic::default()
    }
}

fn shorten(text: &str) -> String {
    let cut = text.floor_char_boundary(LONGEST_LINE);
    if cut < text.len() { format!("{}…", &text[..cut]) } else { text.to_owned() }
}
