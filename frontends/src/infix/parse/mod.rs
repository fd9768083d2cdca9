//! Tokens to a syntax tree, by recursive descent. After an error it resumes at the next statement.

mod advice;
mod expression;
mod function;
mod statement;

use mlirexpr_dialects::limits::Limit;
use mlirexpr_dialects::source::FileId;

use super::ast::{ExprId, ExprKind, Expression, Name, Program};
use super::preprocess::Preprocessed;
use super::session::{Fault, Origin, Reported, Session};
use super::stack::grow_stack;
use super::token::{self, Bracket, Token, TokenKind};

const KEYWORDS: [&str; 6] = ["function", "return", "if", "else", "while", "goto"];

/// Gives a tree despite errors as long as it still has every definition, so that the checker can add its own.
pub fn program(session: &mut Session<'_>, input: &Preprocessed) -> Result<Program, Reported> {
    let end = input.program[input.program.len() - 1].origin;
    let mut program = Program { expressions: Vec::new(), functions: Vec::new(), main: Vec::new(), end };
    let libraries = input.libraries.iter().map(|(_, tokens)| (tokens, true));
    for (tokens, in_library) in libraries.chain([(&input.program, false)]) {
        let mut tokens = tokens.clone();
        token::pair_brackets(&mut tokens);
        let mut parser = Parser {
            session: &mut *session,
            program: &mut program,
            tokens: &tokens,
            next: 0,
            in_library,
            context: Nesting::default(),
            gives_value: false,
            lost_definitions: false,
        };
        let statements = parser.statements();
        if parser.lost_definitions || session.has_given_up() {
            return Err(Reported);
        }
        program.main.extend(statements);
    }
    Ok(program)
}

struct Parser<'a, 's> {
    session: &'a mut Session<'s>,
    program: &'a mut Program,
    /// Ends with a [`TokenKind::End`], which is never passed.
    tokens: &'a [Token],
    next: usize,
    in_library: bool,
    context: Nesting,
    /// Whether the function being read has returned a value.
    gives_value: bool,
    lost_definitions: bool,
}

/// What is open around the next token.
#[derive(Clone, Copy, Default)]
struct Nesting {
    blocks: usize,
    expressions: usize,
    in_function: bool,
    /// Within brackets, or between a `?` and its `:`.
    joins_lines: bool,
    awaits_colon: bool,
}

impl<'a> Parser<'a, '_> {
    fn peek(&mut self) -> &'a Token {
        if self.context.joins_lines {
            self.skip_line_ends();
        }
        &self.tokens[self.next]
    }

    /// The token `distance` after the next.
    fn ahead(&self, distance: usize) -> &'a Token {
        &self.tokens[(self.next + distance).min(self.tokens.len() - 1)]
    }

    fn take(&mut self) -> &'a Token {
        let token = self.peek();
        self.next += usize::from(token.kind != TokenKind::End);
        token
    }

    fn eat(&mut self, kind: TokenKind) -> bool {
        let is_next = self.peek().kind == kind;
        self.next += usize::from(is_next);
        is_next
    }

    fn skip_line_ends(&mut self) {
        while self.tokens[self.next].kind == TokenKind::Newline {
            self.next += 1;
        }
    }

    /// Takes the token that is spelled `text`.
    fn expect(&mut self, text: &str) -> Result<&'a Token, Fault> {
        if self.peek().is(text) { Ok(self.take()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    fn unexpected(&mut self, expected: &str) -> Fault {
        self.peek();
        advice::unexpected(self.tokens, self.next, expected, self.session.is_classic())
    }

    /// Classic infix has only the first two keywords, so its programs may use the others as names.
    fn is_keyword(&self, token: &Token) -> bool {
        KEYWORDS[..if self.session.is_classic() { 2 } else { KEYWORDS.len() }].contains(&&*token.text)
    }

    fn name(&mut self, what: &str) -> Result<Name, Fault> {
        let token = self.peek();
        if token.kind != TokenKind::Name || self.is_keyword(token) {
            return Err(self.unexpected(what));
        }
        if token.origin.file == FileId::PROGRAM
            && let Err(fault) = token.check_not_reserved()
        {
            self.session.report(fault);
        }
        Ok(self.take().into())
    }

    /// Reads the items between a pair of brackets, which are set off by commas.
    fn list<T>(
        &mut self,
        bracket: Bracket,
        mut item: impl FnMut(&mut Self) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        self.bracketed(bracket, |this| {
            let mut items = Vec::new();
            while if items.is_empty() {
                this.peek().kind != TokenKind::Close(bracket)
            } else {
                this.eat(TokenKind::Comma)
            } {
                items.push(item(this)?);
            }
            Ok(items)
        })
    }

    fn bracketed<T>(
        &mut self,
        bracket: Bracket,
        inside: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let [open, close] = if bracket == Bracket::Round { ["(", ")"] } else { ["[", "]"] };
        let open = self.expect(open)?;
        self.within(Nesting { joins_lines: true, awaits_colon: false, ..self.context }, |this| {
            let inside = inside(this)?;
            match this.expect(close) {
                Err(fault) if open.extent == 0 => Err(fault.label(open.origin, "this bracket is not closed")),
                closed => closed.map(|_| inside),
            }
        })
    }

    fn within<T>(&mut self, context: Nesting, step: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let outcome = grow_stack(|| step(self));
        self.context = outer;
        outcome
    }

    fn check(&mut self, limit: Limit, depth: usize) -> Result<(), Fault> {
        Fault::check(limit, depth, self.peek().origin)
    }

    /// Refuses, in classic infix, what only the newer language has.
    fn not_classic(&self, origin: Origin, what: &str) -> Result<(), Fault> {
        if self.session.is_classic() { Err(advice::not_classic(origin, what)) } else { Ok(()) }
    }

    /// Adds the expression that runs from `start` to the last token taken.
    fn add(&mut self, start: Origin, kind: ExprKind) -> ExprId {
        let last = self.tokens[..self.next].iter().rfind(|token| token.kind != TokenKind::Newline);
        let origin = last.map_or(start, |last| self.session.join(start, last.origin));
        self.program.expressions.push(Expression { kind, origin });
        ExprId(self.program.expressions.len() - 1)
    }
}
