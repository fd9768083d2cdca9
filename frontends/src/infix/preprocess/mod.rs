//! The preprocessor's directives. Macros are expanded in `expand`, and constants computed in `evaluate`.

mod evaluate;
mod expand;
mod intrinsic;
mod macros;
mod predefined;

use macros::{Intrinsic, Macro, Macros};
use mlirexpr_dialects::limits;
use mlirexpr_dialects::source::FileId;
use mlirexpr_stdlib::libraries::LIBRARIES;
use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer;
use super::session::{Fault, Origin, Reported, Session};
use super::token::{self, Bracket, Text, Token, TokenKind};

const DIRECTIVES: [&str; 9] = ["define", "undef", "if", "ifdef", "ifndef", "else", "endif", "error", "requires"];

/// One stage, ready for the parser.
#[derive(Default)]
pub struct Preprocessed {
    /// Ends with a [`TokenKind::End`], as each library does.
    pub program: Vec<Token>,
    pub libraries: Vec<(&'static str, Vec<Token>)>,
    /// A line for each use of a macro, if they were asked for.
    pub trace: Vec<String>,
}

/// An `@if` whose `@endif` is yet to come.
struct Section {
    origin: Origin,
    is_kept: bool,
    /// Whether the part after `@else` will be kept. `None` within that part.
    keeps_else: Option<bool>,
}

pub struct Preprocessor<'a, 's> {
    session: &'a mut Session<'s>,
    macros: Macros,
    /// What libraries start from, so that no macro of the program can rewrite them.
    predefined: Macros,
    /// The macros that each required library defines.
    exports: FxHashMap<&'static str, Macros>,
    output: Preprocessed,
    traces: bool,
    /// The macros being expanded, and the brackets and arguments that are open in them.
    macro_depth: usize,
    bracket_depth: usize,
    /// Within an `@if`, the names that `defined` has found undefined.
    guarded: Option<FxHashSet<Text>>,
    /// The divisions that dropped a remainder, to be warned of if their quotients are used.
    inexact: Vec<Origin>,
}

impl<'a, 's> Preprocessor<'a, 's> {
    pub fn new(session: &'a mut Session<'s>, traces: bool) -> Self {
        let facts = predefined::facts(session.options).into_iter().map(|(name, value)| (name, Macro::Number(value)));
        let intrinsics = Intrinsic::ALL.map(|(name, intrinsic)| (name.to_owned(), Macro::Intrinsic(intrinsic)));
        let macros: Macros = facts.chain(intrinsics).map(|(name, meaning)| (name.into(), meaning.into())).collect();
        let (predefined, exports, output, inexact) = Default::default();
        Self {
            session,
            macros,
            predefined,
            exports,
            output,
            traces,
            macro_depth: 0,
            bracket_depth: 0,
            guarded: None,
            inexact,
        }
    }

    pub fn run(mut self, tokens: &[Token]) -> Result<Preprocessed, Reported> {
        let failures = self.session.failures();
        self.session.asks_of_clips =
            self.session.options.video.is_some() && tokens.iter().any(|token| token.text.starts_with("__"));
        if !self.session.options.defines.is_empty() {
            let define = |(name, body): &(String, String)| format!("@define {name} {body}").replace(['\n', '\r'], " ");
            let lines: Vec<_> = self.session.options.defines.iter().map(define).collect();
            self.include("defines", &lines.join("\n")).map_err(|fault| self.session.report(fault))?;
        }
        self.predefined = self.macros.clone();
        self.predefined.retain(|name, meaning| name.starts_with("__") || matches!(**meaning, Macro::Intrinsic(_)));
        self.output.program = self.file(tokens);
        self.session.succeeded_since(failures).map(|()| self.output)
    }

    fn include(&mut self, name: &str, text: &str) -> Result<Vec<Token>, Fault> {
        let file = self.session.sources.add(&format!("<{name}>"), text);
        Ok(self.file(&lexer::file(self.session, file)?))
    }

    fn file(&mut self, tokens: &[Token]) -> Vec<Token> {
        let (end, tokens) = tokens.split_last().expect("a file has an end");
        let mut sections: Vec<Section> = Vec::new();
        let (mut text, mut output) = (Vec::new(), Vec::new());
        for line in tokens.split_inclusive(|token| token.kind == TokenKind::Newline) {
            if line[0].kind == TokenKind::At {
                self.text(&mut text, &mut output);
                if self.session.has_given_up() {
                    return output;
                }
                let mut line: Vec<_> = line.iter().filter(|token| token.kind != TokenKind::Newline).cloned().collect();
                token::pair_brackets(&mut line);
                let outcome = self.directive(&line, &mut sections);
                self.conclude(outcome);
            } else if sections.last().is_none_or(|section| section.is_kept) {
                text.extend_from_slice(line);
            }
        }
        self.text(&mut text, &mut output);
        if let Some(section) = sections.last() {
            self.session.report(Fault::new(section.origin, "this section has no `@endif`"));
        }
        output.push(end.clone());
        output
    }

    /// Expands the lines between two directives, and empties `text`.
    fn text(&mut self, text: &mut Vec<Token>, output: &mut Vec<Token>) {
        token::pair_brackets(text);
        let mut rest = &text[..];
        while let [first, after @ ..] = rest
            && !self.session.has_given_up()
        {
            let outcome = self.token(first, after, output);
            let next_line = || after.iter().position(|token| token.kind == TokenKind::Newline).unwrap_or(after.len());
            rest = self.conclude(outcome).unwrap_or_else(|| &after[next_line()..]);
        }
        text.clear();
    }

    /// Reports all that there is to say about a directive or an outermost macro use.
    fn conclude<T>(&mut self, outcome: Result<T, Fault>) -> Option<T> {
        self.inexact.dedup_by_key(|origin| (origin.file, origin.start));
        for origin in self.inexact.drain(..) {
            let warning =
                Fault::warning(origin, "the preprocessor divides whole numbers, and drops the remainder here");
            let warning = warning
                .help("write one operand with a point, as in `7.0 / 2`, to keep the fraction")
                .help("if it is meant to be dropped, subtract the remainder first, as in `(7 - 7 % 2) / 2`");
            self.session.report(warning);
        }
        outcome.map_err(|fault| self.session.report(fault)).ok()
    }

    fn directive(&mut self, line: &[Token], sections: &mut Vec<Section>) -> Result<(), Fault> {
        let is_kept = sections.last().is_none_or(|section| section.is_kept);
        let [at, word, rest @ ..] = line else {
            return if is_kept { Err(Fault::new(line[0].origin, "expected a directive after `@`")) } else { Ok(()) };
        };
        let origin = self.session.join(at.origin, word.origin);
        let unopened = || Fault::new(origin, format!("this `@{}` has no `@if`", word.text));
        match &*word.text {
            "if" | "ifdef" | "ifndef" => {
                // The section opens even if its condition is at fault, so that its `@endif` is not blamed too.
                sections.push(Section { origin, is_kept: false, keeps_else: Some(false) });
                if is_kept {
                    let holds = match &*word.text {
                        "if" => self.condition(origin, rest)?,
                        _ => self.macros.contains_key(&only_name(word, rest)?.text) == word.is("ifdef"),
                    };
                    sections.pop();
                    sections.push(Section { origin, is_kept: holds, keeps_else: Some(!holds) });
                }
                Ok(())
            }
            "else" => {
                let section = sections.last_mut().ok_or_else(unopened)?;
                let second =
                    Fault::new(origin, "a section has only one `@else`").label(section.origin, "it starts here");
                section.is_kept = section.keeps_else.take().ok_or(second)?;
                nothing_more(word, rest)
            }
            "endif" => sections.pop().ok_or_else(unopened).and_then(|_| nothing_more(word, rest)),
            // Even where lines are skipped, or the wrong branch would be taken in silence.
            "elif" | "elseif" => {
                Err(Fault::new(origin, format!("there is no `@{}`", word.text)).help("put an `@if` inside an `@else`"))
            }
            _ if !is_kept => Ok(()),
            "define" => self.define(word, rest),
            "undef" => only_name(word, rest).map(|name| drop(self.macros.remove(&name.text))),
            "requires" => self.require(only_name(word, rest)?),
            "error" => {
                let text = self.session.sources.text(origin.file);
                let message = match rest.first().zip(rest.last()) {
                    Some((first, last)) => &text[first.origin.start as usize..last.origin.end as usize],
                    None => "the program stops at this `@error`",
                };
                Err(self.session.given_these_clips(Fault::new(origin, message)))
            }
            other => Err(Fault::new(origin, format!("unknown directive `@{other}`"))
                .suggest(&format!("@{other}"), DIRECTIVES.map(|name| format!("@{name}")))),
        }
    }

    fn condition(&mut self, origin: Origin, tokens: &[Token]) -> Result<bool, Fault> {
        self.guarded = Some(Default::default());
        let value = self.required_constant(origin, tokens, "the condition of `@if`");
        self.guarded = None;
        Ok(value?.is_true())
    }

    fn define(&mut self, directive: &Token, tokens: &[Token]) -> Result<(), Fault> {
        let name = only_name(directive, &tokens[..tokens.len().min(1)])?;
        if name.origin.file == FileId::PROGRAM {
            name.check_not_reserved()?;
        }
        let (parameters, body) = match &tokens[1..] {
            [open, rest @ ..] if open.kind == TokenKind::Open(Bracket::Round) && !open.spaced => {
                let unclosed = || Fault::new(open.origin, "these parameters have no `)`");
                let count = (open.extent as usize).checked_sub(1).ok_or_else(unclosed)?;
                (Some(parameters(open, &rest[..count])?), &rest[count + 1..])
            }
            body => (None, body),
        };
        if let Some(paste) = body.first().into_iter().chain(body.last()).find(|token| token.kind == TokenKind::Paste) {
            return Err(Fault::new(paste.origin, "`@@` needs a token on each side"));
        }
        let value = if parameters.is_none() { self.value_now(name, body)? } else { None };
        let body = value.unwrap_or_else(|| body.to_vec());
        self.macros.insert(name.text.clone(), Macro::Text { parameters, body }.into());
        Ok(())
    }

    /// What a body comes to as it is defined, if that is a constant. Otherwise it is expanded wherever it is used.
    fn value_now(&mut self, name: &Token, body: &[Token]) -> Result<Option<Vec<Token>>, Fault> {
        // Not trying a body that names a macro which is no constant keeps a chain of them from taking quadratic time.
        let is_variable = |token: &Token| match self.macros.get(&token.text).map(|meaning| &**meaning) {
            Some(Macro::Text { parameters: None, body }) => body.iter().any(|token| !evaluate::may_be_constant(token)),
            _ => false,
        };
        if body.iter().any(is_variable) {
            return Ok(None);
        }
        let expanded = self.attempt(|this| {
            let mut expanded = Vec::new();
            this.instantiate(name.origin, None, body, &[], &mut expanded).map(|()| expanded)
        })?;
        Ok(expanded.filter(|tokens| evaluate::is_number(tokens)))
    }

    fn require(&mut self, name: &Token) -> Result<(), Fault> {
        let Some(&(library, text)) = LIBRARIES.iter().find(|(library, _)| name.is(library)) else {
            let names = LIBRARIES.map(|(library, _)| library);
            let fault = Fault::new(name.origin, format!("unknown library `{}`", name.text)).suggest(&name.text, names);
            return Err(fault.note(format!("the libraries are {}", names.join(", "))));
        };
        if !self.exports.contains_key(library) {
            let outer = std::mem::replace(&mut self.macros, self.predefined.clone());
            let traces = std::mem::take(&mut self.traces);
            let tokens = self.include(library, text);
            self.traces = traces;
            let mut exports = std::mem::replace(&mut self.macros, outer);
            exports.retain(|name, _| !self.predefined.contains_key(name));
            self.exports.insert(library, exports);
            self.output.libraries.push((library, tokens?));
        }
        self.macros.extend(self.exports[library].clone());
        Ok(())
    }

    /// Counts work towards the limit, which is what stops macros that double and double again.
    fn count_work(&mut self, tokens: usize, origin: Origin) -> Result<(), Fault> {
        self.session.macro_work += tokens;
        Fault::check(limits::MACRO_WORK, self.session.macro_work, origin)
    }
}

fn only_name<'t>(directive: &Token, tokens: &'t [Token]) -> Result<&'t Token, Fault> {
    match tokens {
        [name, rest @ ..] if name.kind == TokenKind::Name => nothing_more(directive, rest).map(|()| name),
        _ => Err(Fault::new(
            tokens.first().unwrap_or(directive).origin,
            format!("expected a name after `@{}`", directive.text),
        )),
    }
}

fn nothing_more(directive: &Token, rest: &[Token]) -> Result<(), Fault> {
    let extra =
        |token: &Token| Fault::new(token.origin, format!("unexpected `{}` after `@{}`", token.text, directive.text));
    rest.first().map(extra).map_or(Ok(()), Err)
}

fn parameters(open: &Token, tokens: &[Token]) -> Result<FxHashMap<Text, usize>, Fault> {
    let mut positions = FxHashMap::default();
    for (position, part) in token::split_at_commas(tokens).into_iter().filter(|_| !tokens.is_empty()).enumerate() {
        match part {
            [name] if name.kind == TokenKind::Name => {
                if positions.insert(name.text.clone(), position).is_some() {
                    return Err(Fault::new(name.origin, format!("the parameter `{}` is named twice", name.text)));
                }
            }
            [dot, ..] if dot.kind == TokenKind::Dot => {
                return Err(Fault::new(dot.origin, "a macro cannot take a variable number of arguments"));
            }
            _ => {
                let fault =
                    Fault::new(part.first().unwrap_or(open).origin, "a macro's parameter must be a single name");
                return Err(fault.help("if this bracket starts the macro's value, put a space before it"));
            }
        }
    }
    Ok(positions)
}
