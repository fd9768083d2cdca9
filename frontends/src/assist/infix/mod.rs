//! The answers for infix.

mod file;
mod names;
mod words;

use mlirexpr_dialects::settings::Mode;
use mlirexpr_stdlib::libraries::LIBRARIES;

use super::answer::{Assistant, Completions, Entry, Hover, Role, Target};
use crate::infix::builtin::Builtin;
use crate::infix::token::{self, Bracket, Token, TokenKind};
use file::{File, bytes};
use names::{Definition, Kind, Names};

pub struct Program<'t> {
    text: &'t str,
    tokens: Vec<Token>,
}

/// A place, with all that can be seen from there.
struct Place<'t> {
    stage: File<'t>,
    libraries: Vec<File<'t>>,
    /// The stage's token that is there, or else the next.
    token: usize,
}

impl<'t> Program<'t> {
    pub fn read(text: &'t str) -> Option<Self> {
        Some(Self { text, tokens: file::lex(text)? })
    }

    fn place(&self, offset: usize) -> Place<'t> {
        let mut stages = self.tokens.split_inclusive(|token| token.kind == TokenKind::End);
        let last = stages.next_back().expect("a text has an end");
        let tokens = stages.find(|stage| offset < bytes(&stage[stage.len() - 1]).end).unwrap_or(last);
        let mut token = tokens.partition_point(|token| bytes(token).end <= offset).min(tokens.len() - 1);
        // A cursor just after a word is still at that word. The end of a line takes no room.
        let touches = |token: &Token| is_word(token) && bytes(token).end == offset;
        if !(is_word(&tokens[token]) && bytes(&tokens[token]).start <= offset) {
            token = (token.saturating_sub(2)..=token).find(|&index| touches(&tokens[index])).unwrap_or(token);
        }
        let names = Names::of(tokens);
        let is_required = |&(name, _): &(&str, &str)| names.required.iter().any(|&word| tokens[word].is(name));
        let libraries = LIBRARIES.into_iter().filter(is_required).map(File::of_library).collect();
        Place { stage: File { text: self.text, names, library: None }, libraries, token }
    }

    /// The same, if a token is there.
    fn occupied_place(&self, offset: usize) -> Option<Place<'t>> {
        let place = self.place(offset);
        let word = bytes(&place.stage.names.tokens[place.token]);
        (word.start..=word.end).contains(&offset).then_some(place)
    }
}

impl Assistant for Program<'_> {
    /// A `SingleExpr` does nothing unless it writes, and an `Expr` must give a result.
    fn mode(&self) -> Mode {
        let calls = || {
            let calls = self.tokens.windows(2).filter(|pair| pair[1].kind == TokenKind::Open(Bracket::Round));
            calls.filter_map(|pair| Builtin::named(&pair[0].text, false))
        };
        let has = |name| self.tokens.iter().any(|token| token.is(name));
        let has_result = has("RESULT") || calls().any(|builtin| builtin == Builtin::Exit);
        let serves_both = has_result && (has("__EXPR__") || has("__SINGLEEXPR__"));
        let is_per_frame = |it: Builtin| it.only_per_frame() == Some(true) || it == Builtin::Store && !has_result;
        if !serves_both && calls().any(is_per_frame) { Mode::Frame } else { Mode::Pixel }
    }

    fn hover(&self, offset: usize) -> Option<Hover> {
        const MOST_ENTRIES: usize = 4;
        let place = self.occupied_place(offset)?;
        let token = &place.stage.names.tokens[place.token];
        let found = place.resolve().into_iter().take(MOST_ENTRIES);
        let defined: Vec<_> = found.map(|(file, definition)| file.entry(definition)).collect();
        let entries = match token.kind {
            TokenKind::Binary(sign) if place.follows_operand() => vec![words::sign(sign)],
            _ if !defined.is_empty() && !token.is("RESULT") => defined,
            _ if place.is_directive() => vec![words::describe(&format!("@{}", token.text))?],
            _ if place.follows(".") => return None,
            _ => vec![place.library().map(library_entry).or_else(|| words::describe(&token.text))?],
        };
        Some(Hover { word: bytes(token), entries, stack: None })
    }

    fn definitions(&self, offset: usize) -> Vec<Target> {
        let Some(place) = self.occupied_place(offset) else { return Vec::new() };
        match place.library() {
            library @ Some(_) => vec![Target { library, bytes: 0..0 }],
            None => place.resolve().into_iter().map(|(file, definition)| file.target(definition)).collect(),
        }
    }

    fn completions(&self, offset: usize) -> Completions {
        let line = self.text[..offset].rsplit(['\n', '\r']).next().unwrap_or_default();
        let before = line.trim_end_matches(|it: char| it.is_ascii_alphanumeric() || it == '_');
        let before = before.strip_suffix(['$', '@']).unwrap_or(before);
        let (typed, before) = (offset - (line.len() - before.len())..offset, before.trim());
        let plain = |words: Vec<String>, describe: fn(&str) -> Option<Entry>| {
            Completions::choose(self.text, typed.clone(), words.into_iter().map(|it| (it, ())), |it, ()| describe(it))
        };
        if before.contains('#') || before.ends_with('.') {
            return Completions { typed, candidates: Vec::new() };
        } else if before.is_empty() && self.text[typed.clone()].starts_with('@') {
            return plain(words::DIRECTIVES.iter().map(|row| row.0.to_owned()).collect(), words::describe);
        } else if before == "@requires" {
            let describe = |name: &str| library_named(name).map(library_entry);
            return plain(LIBRARIES.iter().map(|library| library.0.to_owned()).collect(), describe);
        }

        let (place, wants_label) = (self.place(offset), before.rsplit([' ', '\t', '{', ';']).next() == Some("goto"));
        let is_offered = |&(file, definition): &(&File<'_>, &Definition)| {
            (definition.kind == Kind::Label) == wants_label
                && !file.names.name(definition).starts_with("__internal_")
                && (file.library.is_some() || file.target(definition).bytes.start != typed.start)
        };
        let defined = place.visible().filter(is_offered).map(|it| (it.0.names.name(it.1).to_owned(), Some(it)));
        let candidates = defined.chain(words::all().filter(|_| !wants_label).map(|word| (word, None)));
        Completions::choose(self.text, typed.clone(), candidates, |word, defined| match defined {
            Some((file, definition)) => Some(file.entry(definition)),
            None => words::describe(word),
        })
    }
}

impl<'t> Place<'t> {
    fn visible(&self) -> impl Iterator<Item = (&File<'t>, &Definition)> {
        let own = self.stage.names.visible(self.token).into_iter().map(|definition| (&self.stage, definition));
        own.chain(self.libraries.iter().flat_map(|library| library.exports().map(move |it| (library, it))))
    }

    /// The definitions that the token refers to. Which overload is meant, only the count of arguments tells here.
    fn resolve(&self) -> Vec<(&File<'t>, &Definition)> {
        let (tokens, names) = (&self.stage.names.tokens, &self.stage.names);
        let own = names.definitions.iter().find(|it| it.name == self.token && it.kind != Kind::Variable);
        if let Some(definition) = own {
            return vec![(&self.stage, definition)];
        } else if tokens[self.token].kind != TokenKind::Name || self.follows(".") || self.is_directive() {
            return Vec::new();
        }
        let call = tokens.get(self.token + 1).filter(|next| next.kind == TokenKind::Open(Bracket::Round));
        let fits = |kind| match kind {
            Kind::Label => self.follows("goto"),
            Kind::Variable => call.is_none() && !self.follows("goto"),
            Kind::Parameter | Kind::Macro | Kind::Function => !self.follows("goto"),
        };
        let is_meant =
            |&(file, it): &(&File<'_>, &Definition)| tokens[self.token].is(file.names.name(it)) && fits(it.kind);
        let mut found: Vec<_> = self.visible().filter(is_meant).collect();
        let Some(kind) = found.first().map(|(_, definition)| definition.kind) else { return found };
        found.retain(|(_, definition)| definition.kind == kind);
        let arity = call.filter(|open| open.extent > 0).map(|open| {
            match &tokens[self.token + 2..][..open.extent as usize - 1] {
                [] => 0,
                arguments => token::split_at_commas(arguments).len(),
            }
        });
        match kind {
            Kind::Function if found.iter().any(|(_, definition)| Some(definition.arity) == arity) => {
                found.retain(|(_, definition)| Some(definition.arity) == arity);
            }
            Kind::Function | Kind::Macro => {}
            Kind::Parameter | Kind::Variable | Kind::Label => found.truncate(1),
        }
        found
    }

    fn previous(&self) -> Option<&Token> {
        self.stage.names.tokens[..self.token].last()
    }

    fn follows(&self, text: &str) -> bool {
        self.previous().is_some_and(|previous| previous.is(text))
    }

    /// Whether a sign here stands between two operands.
    fn follows_operand(&self) -> bool {
        let ends_operand = |token: &Token| is_word(token) || matches!(token.kind, TokenKind::Close(_));
        self.previous().is_some_and(|previous| ends_operand(previous) && !previous.is("return"))
    }

    fn is_directive(&self) -> bool {
        self.follows("@")
    }

    /// The library that the token names in a `@requires`.
    fn library(&self) -> Option<(&'static str, &'static str)> {
        let Names { tokens, required, .. } = &self.stage.names;
        library_named(&tokens[self.token].text).filter(|_| required.contains(&self.token))
    }
}

fn is_word(token: &Token) -> bool {
    matches!(token.kind, TokenKind::Name | TokenKind::Constant | TokenKind::Number)
}

fn library_named(name: &str) -> Option<(&'static str, &'static str)> {
    LIBRARIES.into_iter().find(|library| library.0 == name)
}

/// A library opens with a line that says what it is for.
fn library_entry((name, text): (&str, &str)) -> Entry {
    let summary = text.lines().next().unwrap_or_default().trim_start_matches("# ");
    Entry::new(Role::Library, format!("@requires {name}"), summary)
}
