//! The names that one stage defines, and where each can be seen. Places are indices of tokens.
//!
//! Only braces and line ends give the text its shape here, so a statement that is half typed disturbs no other.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::infix::token::{self, Bracket, Text, Token, TokenKind};

/// In the order in which they hide each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Parameter,
    Macro,
    /// Any assignment. The first that can be seen is the declaration.
    Variable,
    Function,
    Label,
}

pub struct Definition {
    pub kind: Kind,
    pub name: usize,
    /// The tokens that describe it, such as a function's header.
    pub header: Range<usize>,
    /// How many parameters it has.
    pub arity: usize,
    scope: Range<usize>,
    /// The function that it is in.
    function: Option<usize>,
    is_top_level: bool,
}

struct Function {
    tokens: Range<usize>,
    /// The globals that it sees, unless it sees all.
    globals: Option<FxHashSet<Text>>,
}

#[derive(Default)]
pub struct Names {
    pub tokens: Vec<Token>,
    pub definitions: Vec<Definition>,
    /// The word after each `@requires`.
    pub required: Vec<usize>,
    functions: Vec<Function>,
    macros: Vec<Range<usize>>,
}

impl Names {
    /// The last token is a [`TokenKind::End`].
    pub fn of(tokens: &[Token]) -> Self {
        let mut scan = Scan { tokens, names: Self::default(), blocks: Vec::new(), function: None, globals: None };
        let mut next = 0;
        while next < tokens.len() {
            next = scan.step(next);
        }
        let mut tokens = tokens.to_vec();
        token::pair_brackets(&mut tokens);
        Self { tokens, ..scan.names }
    }

    pub fn name(&self, definition: &Definition) -> &str {
        &self.tokens[definition.name].text
    }

    /// What can be seen from a token. Of several with one name, the one that counts comes first.
    pub fn visible(&self, at: usize) -> Vec<&Definition> {
        let function = self.functions.iter().position(|function| function.tokens.contains(&at));
        let is_imported = |name: &Text| {
            let globals = function.map(|function| &self.functions[function].globals);
            globals.is_some_and(|globals| globals.as_ref().is_none_or(|names| names.contains(name)))
        };
        // A macro's body may be used anywhere.
        let in_macro = self.macros.iter().any(|line| line.contains(&at));
        let is_visible = |definition: &&Definition| match definition.kind {
            Kind::Macro | Kind::Function => true,
            Kind::Variable | Kind::Label if in_macro => true,
            Kind::Label => definition.function == function,
            Kind::Variable if definition.function != function => {
                definition.is_top_level && is_imported(&self.tokens[definition.name].text)
            }
            Kind::Parameter | Kind::Variable => definition.scope.contains(&at),
        };
        let mut visible: Vec<_> = self.definitions.iter().filter(is_visible).collect();
        visible.sort_by_key(|definition| (definition.kind, definition.function.is_some()));
        visible
    }
}

struct Scan<'t> {
    tokens: &'t [Token],
    names: Names,
    /// The variables of each block that is open.
    blocks: Vec<Vec<usize>>,
    /// The function that is open, and its parameters.
    function: Option<(usize, Range<usize>)>,
    /// The tokens of a `<global…>` that awaits its function.
    globals: Option<Range<usize>>,
}

impl Scan<'_> {
    /// Takes in what starts at a token, and gives the next to look at.
    fn step(&mut self, at: usize) -> usize {
        let token = &self.tokens[at];
        let ends_statement = |kind| {
            matches!(kind, TokenKind::Newline | TokenKind::Semicolon)
                || matches!(kind, TokenKind::Open(Bracket::Curly) | TokenKind::Close(Bracket::Curly))
        };
        let starts_statement = at == 0 || ends_statement(self.tokens[at - 1].kind);
        match (token.kind, self.kind(at + 1)) {
            (TokenKind::At, _) if starts_statement => return self.directive(at),
            (TokenKind::Name, TokenKind::Name) if token.is("function") => return self.open_function(at),
            (TokenKind::Name, TokenKind::Assign) => self.variable(at),
            (TokenKind::Name, TokenKind::Colon) if starts_statement => self.define(Kind::Label, at, at..at + 2),
            (TokenKind::Open(Bracket::Curly), _) => self.blocks.push(Vec::new()),
            (TokenKind::Close(Bracket::Curly), _) => self.close_blocks(self.blocks.len().saturating_sub(1), at),
            (_, TokenKind::Name) if starts_statement && token.is("<") && self.tokens[at + 1].is("global") => {
                let end = self.find(at, |token| token.is("function") || token.kind == TokenKind::Semicolon);
                self.globals = Some(at + 2..end);
                return end;
            }
            _ => {}
        }
        at + 1
    }

    fn kind(&self, at: usize) -> TokenKind {
        self.tokens.get(at).map_or(TokenKind::End, |token| token.kind)
    }

    /// The first token from `start` on that `stops`, or else the end of the line.
    fn find(&self, start: usize, stops: impl Fn(&Token) -> bool) -> usize {
        let is_end = |token: &Token| stops(token) || matches!(token.kind, TokenKind::Newline | TokenKind::End);
        self.tokens[start..].iter().position(is_end).map_or(self.tokens.len(), |distance| start + distance)
    }

    fn define(&mut self, kind: Kind, name: usize, header: Range<usize>) {
        let function = self.function.as_ref().map(|&(function, _)| function);
        let (scope, is_top_level) = (name..self.tokens.len(), function.is_none() && self.blocks.is_empty());
        self.names.definitions.push(Definition { kind, name, header, arity: 0, scope, function, is_top_level });
    }

    fn variable(&mut self, name: usize) {
        let end = self.find(name + 2, |token| {
            matches!(token.kind, TokenKind::Assign | TokenKind::Semicolon | TokenKind::Close(Bracket::Curly))
        });
        if let Some(block) = self.blocks.last_mut() {
            block.push(self.names.definitions.len());
        }
        self.define(Kind::Variable, name, name..end);
    }

    fn directive(&mut self, at: usize) -> usize {
        let (name, end) = (at + 2, self.find(at, |_| false));
        if name >= end || self.kind(name) != TokenKind::Name {
            return end;
        } else if self.tokens[at + 1].is("requires") {
            self.names.required.push(name);
        } else if self.tokens[at + 1].is("define") {
            self.define(Kind::Macro, name, at..end);
            self.names.macros.push(at..end);
            if !self.tokens[name + 1].spaced {
                let (parameters, _) = self.parameters(name + 1, end);
                self.end_scopes(parameters, end);
            }
            for name in name + 1..end {
                if (self.kind(name), self.kind(name + 1)) == (TokenKind::Name, TokenKind::Assign) {
                    self.variable(name);
                }
            }
        }
        end
    }

    fn open_function(&mut self, keyword: usize) -> usize {
        // Functions do not nest, so whatever is still open lacks its `}`.
        self.close_blocks(0, keyword);
        let listed = self.globals.take().map_or(&[][..], |globals| &self.tokens[globals]);
        let sees_all = matches!(listed, [dot, all, ..] if dot.kind == TokenKind::Dot && all.is("all"));
        let names = listed.iter().filter(|token| token.kind == TokenKind::Name).map(|token| token.text.clone());
        let (globals, index) = ((!sees_all).then(|| names.collect()), self.names.functions.len());
        self.names.functions.push(Function { tokens: keyword..self.tokens.len(), globals });

        let definition = self.names.definitions.len();
        self.define(Kind::Function, keyword + 1, keyword..keyword);
        let (parameters, end) = self.parameters(keyword + 2, self.tokens.len());
        let definition = &mut self.names.definitions[definition];
        (definition.header.end, definition.arity) = (end, parameters.len());
        self.function = Some((index, parameters));
        end
    }

    /// Defines the parameters of the list that may open at `open`. Gives their definitions, and the token after.
    fn parameters(&mut self, open: usize, limit: usize) -> (Range<usize>, usize) {
        let (first, mut at) = (self.names.definitions.len(), open);
        if self.kind(open) == TokenKind::Open(Bracket::Round) {
            at += 1;
            while at < limit && matches!(self.kind(at), TokenKind::Name | TokenKind::Comma | TokenKind::Newline) {
                if self.kind(at) == TokenKind::Name && self.kind(at + 1) != TokenKind::Name {
                    let has_type = self.kind(at - 1) == TokenKind::Name;
                    self.define(Kind::Parameter, at, at - usize::from(has_type)..at + 1);
                }
                at += 1;
            }
            at += usize::from(self.kind(at) == TokenKind::Close(Bracket::Round));
        }
        (first..self.names.definitions.len(), at)
    }

    /// Ends all blocks but the outermost `kept`, and with the last of them the function.
    fn close_blocks(&mut self, kept: usize, at: usize) {
        let variables = self.blocks.split_off(kept);
        self.end_scopes(variables.into_iter().flatten(), at + 1);
        if let Some((function, parameters)) = self.function.take_if(|_| kept == 0) {
            self.names.functions[function].tokens.end = at + 1;
            self.end_scopes(parameters, at + 1);
        }
    }

    fn end_scopes(&mut self, definitions: impl Iterator<Item = usize>, end: usize) {
        definitions.for_each(|definition| self.names.definitions[definition].scope.end = end);
    }
}
