//! Hover, completion and going to a definition.

use anyhow::Context;
use gen_lsp_types::{
    CompletionItem, CompletionItemKind, CompletionItemTextEdit, CompletionList, CompletionOptions, Contents,
    DefinitionProvider, Documentation, Hover, HoverProvider, Location, LspRequestMethod, MarkupContent, MarkupKind,
    ServerCapabilities, TextDocumentPositionParams, TextDocumentSync, TextDocumentSyncKind, TextEdit, Uri,
};
use lsp_server::{ErrorCode, Request, Response};
use mlirexpr_frontends::assist::{self, Assistant, Entry, Language, Role, Target};
use serde_json::{Value, to_value};

use super::document::{Document, Documents};
use super::libraries;
use crate::console::{Outcome, catch_panic};

pub fn capabilities() -> ServerCapabilities {
    let trigger_characters = Some(vec!["$".to_owned(), "@".to_owned()]);
    ServerCapabilities {
        text_document_sync: Some(TextDocumentSync::Kind(TextDocumentSyncKind::Full)),
        hover_provider: Some(HoverProvider::Bool(true)),
        definition_provider: Some(DefinitionProvider::Bool(true)),
        completion_provider: Some(CompletionOptions { trigger_characters, ..CompletionOptions::default() }),
        ..ServerCapabilities::default()
    }
}

/// A place in an open file.
struct Cursor<'a> {
    uri: &'a Uri,
    document: &'a Document,
    assistant: &'a dyn Assistant,
    offset: usize,
}

pub fn answer(Request { id, method, params }: Request, documents: &Documents) -> Response {
    let refuse = |code: ErrorCode, message: String| Response::new_err(id.clone(), code as i32, message);
    let handle: fn(&Cursor<'_>) -> Outcome<Value> = match method.as_str().into() {
        LspRequestMethod::TextDocumentHover => hover,
        LspRequestMethod::TextDocumentCompletion => completion,
        LspRequestMethod::TextDocumentDefinition => definition,
        _ => return refuse(ErrorCode::MethodNotFound, format!("this server does not offer {method}")),
    };
    let TextDocumentPositionParams { text_document, position } = match serde_json::from_value(params) {
        Ok(params) => params,
        Err(error) => return refuse(ErrorCode::InvalidParams, error.to_string()),
    };
    let uri = &text_document.uri;
    let work = || {
        let document = documents.get(uri).with_context(|| format!("{uri} is not open"))?;
        // A file past the limits has a diagnostic that says so.
        let Some(assistant) = assist::read(document.language, &document.text) else { return Ok(Value::Null) };
        handle(&Cursor { uri, document, assistant: &*assistant, offset: document.offset(position) })
    };
    match catch_panic(work) {
        Ok(Ok(result)) => Response::new_ok(id, result),
        Ok(Err(error)) => refuse(ErrorCode::RequestFailed, format!("{error:#}")),
        Err(cause) => refuse(ErrorCode::InternalError, format!("internal error: {cause}")),
    }
}

fn hover(cursor: &Cursor<'_>) -> Outcome<Value> {
    let Some(found) = cursor.assistant.hover(cursor.offset) else { return Ok(Value::Null) };
    let mut parts: Vec<_> = found.entries.iter().map(|entry| describe(entry, cursor.document.language)).collect();
    parts.extend(found.stack.map(|values| match values.is_empty() {
        true => "After this, the stack is empty.".to_owned(),
        false => format!("After this, the stack holds, from the top:\n\n{}", fenced("text", &values.join("\n"))),
    }));
    let contents = Contents::MarkupContent(markdown(parts.join("\n\n")));
    Ok(to_value(Hover { contents, range: Some(cursor.document.range(found.word)) })?)
}

fn completion(cursor: &Cursor<'_>) -> Outcome<Value> {
    let found = cursor.assistant.completions(cursor.offset);
    // Editors differ on whether `$` and `@` belong to a word, so each item says what it replaces.
    let range = cursor.document.range(found.typed);
    let item = |(word, entry): (String, Entry)| CompletionItem {
        kind: Some(match entry.role {
            Role::Function => CompletionItemKind::Function,
            Role::Constant => CompletionItemKind::Constant,
            Role::Variable => CompletionItemKind::Variable,
            Role::Label => CompletionItemKind::Reference,
            Role::Keyword => CompletionItemKind::Keyword,
            Role::Library => CompletionItemKind::Module,
        }),
        documentation: Some(Documentation::MarkupContent(markdown(describe(&entry, cursor.document.language)))),
        text_edit: Some(CompletionItemTextEdit::TextEdit(TextEdit { range, new_text: word.clone() })),
        label: word,
        ..CompletionItem::default()
    };
    let items = found.candidates.into_iter().map(item).collect();
    // The list fits only what has been typed so far.
    Ok(to_value(CompletionList { is_incomplete: true, items, ..CompletionList::default() })?)
}

fn definition(cursor: &Cursor<'_>) -> Outcome<Value> {
    const MOST_TARGETS: usize = 256;
    let locate = |Target { library, bytes }| {
        Ok(match library {
            None => Location { uri: cursor.uri.clone(), range: cursor.document.range(bytes) },
            Some((name, text)) => {
                let range = Document::new(Language::Infix, 0, text.to_owned()).range(bytes);
                Location { uri: libraries::on_disk(name, text)?, range }
            }
        })
    };
    let targets = cursor.assistant.definitions(cursor.offset).into_iter().take(MOST_TARGETS);
    Ok(to_value(targets.map(locate).collect::<Outcome<Vec<_>>>()?)?)
}

fn describe(entry: &Entry, language: Language) -> String {
    let id = if language == Language::Infix { "mlirexpr-infix" } else { "mlirexpr-postfix" };
    format!("{}\n\n{}", fenced(id, &entry.code), entry.description).trim_end().to_owned()
}

/// A block of code, whose fence nothing in the code can close.
fn fenced(language: &str, code: &str) -> String {
    let longest = code.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}{language}\n{code}\n{fence}")
}

fn markdown(value: String) -> MarkupContent {
    MarkupContent { kind: MarkupKind::Markdown, value }
}
