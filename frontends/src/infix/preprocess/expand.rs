//! Macro expansion.
//!
//! Unlike C's, a macro may use itself. What ends the recursion is that a `?:` whose condition is a constant is
//! replaced by one of its branches before either is expanded.

use mlirexpr_dialects::limits;
use rustc_hash::FxHashMap;

use super::Preprocessor;
use super::evaluate::{self, Constant};
use super::macros::Macro;
use crate::infix::lexer;
use crate::infix::operator::Binary;
use crate::infix::session::{Fault, Origin};
use crate::infix::stack::grow_stack;
use crate::infix::token::{self, Bracket, Text, Token, TokenKind};

const MOST_TRACED: usize = 10_000;

impl Preprocessor<'_, '_> {
    /// Expands `first`, with its arguments in `rest` if it takes any, and gives what is left of `rest`.
    pub(super) fn token<'t>(
        &mut self,
        first: &Token,
        mut rest: &'t [Token],
        output: &mut Vec<Token>,
    ) -> Result<&'t [Token], Fault> {
        let mut name = first.clone();
        loop {
            self.count_work(1, name.origin)?;
            Fault::check(limits::TOKENS, output.len(), name.origin)?;
            let start = output.len();
            let Some(after) = self.use_macro(&name, rest, output)? else {
                output.push(name);
                return Ok(rest);
            };
            rest = after;
            let Some(expanded) = output.get_mut(start) else { return Ok(rest) };
            expanded.spaced = name.spaced;
            // An expansion may end in the name of a macro whose arguments follow it.
            match output.pop_if(|last| opens_arguments(rest) && self.is_callable(last)) {
                Some(last) => name = last,
                None => return Ok(rest),
            }
        }
    }

    pub(super) fn is_callable(&self, token: &Token) -> bool {
        let meaning = self.macros.get(&token.text).map(|meaning| &**meaning);
        matches!(meaning, Some(Macro::Text { parameters: Some(_), .. } | Macro::Intrinsic(_)))
    }

    /// Like [`Self::token`], but does nothing unless `name` is the use of a macro.
    fn use_macro<'t>(
        &mut self,
        name: &Token,
        rest: &'t [Token],
        output: &mut Vec<Token>,
    ) -> Result<Option<&'t [Token]>, Fault> {
        let meaning = if name.kind == TokenKind::Name { self.macros.get(&name.text).cloned() } else { None };
        let Some(meaning) = meaning else { return Ok(None) };
        let used = match rest {
            _ if !self.is_callable(name) => 0,
            [open, ..] if opens_arguments(rest) && open.extent == 0 => {
                return Err(Fault::new(open.origin, format!("the arguments of `{}` have no `)`", name.text)));
            }
            [open, ..] if opens_arguments(rest) => open.extent as usize + 1,
            [tested, ..] if name.is("defined") && self.guarded.is_some() && tested.kind == TokenKind::Name => 1,
            _ => return Ok(None),
        };
        let (call, rest) = rest.split_at(used);
        let site = call.last().map_or(name.origin, |last| self.session.join(name.origin, last.origin));
        let inside = if let [_, inside @ .., _] = call { inside } else { call };

        let (start, traced) = (output.len(), self.output.trace.len());
        let is_traced = self.traces && traced < MOST_TRACED;
        if is_traced {
            let (line, indent) = (self.session.span(site).start.line, 2 * self.macro_depth.min(20));
            let place = if self.macro_depth == 0 { format!("line {line}: ") } else { String::new() };
            self.output.trace.push(format!("{:indent$}{place}{}{}", "", name.text, abridge(call)));
        }
        match &*meaning {
            Macro::Number(value) => output.extend(Constant::Integer((*value).into()).tokens(site)),
            Macro::Intrinsic(intrinsic) => output.extend(self.intrinsic(*intrinsic, site, inside)?.tokens(site)),
            Macro::Text { parameters, body } => {
                let comma = [Token::new(TokenKind::Comma, ",", site)];
                let arguments = arguments(name, site, parameters.as_ref().map_or(0, |all| all.len()), inside, &comma)?;
                self.instantiate(site, parameters.as_ref(), body, &arguments, output)?;
            }
        }
        if is_traced {
            self.output.trace[traced] += &format!(" => {}", abridge(&output[start..]));
        }
        Ok(Some(rest))
    }

    /// Expands a macro's body for the use at `site`.
    pub(super) fn instantiate(
        &mut self,
        site: Origin,
        parameters: Option<&FxHashMap<Text, usize>>,
        body: &[Token],
        arguments: &[&[Token]],
        output: &mut Vec<Token>,
    ) -> Result<(), Fault> {
        limits::NESTING.check(self.macro_depth + 1).map_err(|error| {
            Fault::placed(site, error)
                .help("a macro that uses itself must stop at a `?:` whose condition is a constant")
        })?;
        let text = self.substitute(site, parameters, body, arguments)?;
        let start = output.len();
        self.macro_depth += 1;
        let outcome = self.nested(site, |this| match &text[..] {
            [open, ..] if opens_arguments(&text) && open.extent as usize + 1 == text.len() && open.extent > 0 => {
                this.brackets(&text, |_| false, output)
            }
            _ => this.expression(site, &text, output),
        });
        self.macro_depth -= 1;
        outcome?;
        self.fold(site, output, start)
    }

    /// The body with the arguments in place of the parameters, and each `@@` carried out.
    fn substitute(
        &mut self,
        site: Origin,
        parameters: Option<&FxHashMap<Text, usize>>,
        body: &[Token],
        arguments: &[&[Token]],
    ) -> Result<Vec<Token>, Fault> {
        let expansion = self.session.expansion(site);
        let is_paste = |index: usize| body.get(index).is_some_and(|token| token.kind == TokenKind::Paste);
        let mut expanded: Vec<Option<Vec<Token>>> = vec![None; arguments.len()];
        let mut text: Vec<Token> = Vec::with_capacity(body.len());
        // Where the operands of the current run of `@@` start.
        let mut run = 0;
        for (index, token) in body.iter().enumerate().filter(|&(index, _)| !is_paste(index)) {
            let (start, follows_paste) = (text.len(), is_paste(index.wrapping_sub(1)));
            let origin = Origin { expansion, ..token.origin };
            match parameters.and_then(|parameters| parameters.get(&token.text)) {
                None => text.push(Token { origin, ..token.clone() }),
                Some(&position) if follows_paste || is_paste(index + 1) => text.extend_from_slice(arguments[position]),
                Some(&position) => match &mut expanded[position] {
                    Some(argument) => text.extend_from_slice(argument),
                    slot => text.extend_from_slice(slot.insert(self.argument(site, arguments[position])?)),
                },
            }
            self.count_work(1.max(text.len() - start), site)?;
            Fault::check(limits::TOKENS, text.len(), site)?;
            if !follows_paste {
                run = start;
            }
            if start == run
                && let Some(first) = text.get_mut(start)
            {
                first.spaced = token.spaced;
            } else if let Some([left, right]) = text.get(start.wrapping_sub(1)..=start) {
                let (joined, spaced) = (format!("{}{}", left.text, right.text), left.spaced);
                Fault::check(limits::WORD_BYTES, joined.len(), origin)?;
                text.splice(start - 1..=start, lexer::fragment(&joined, origin));
                text[start - 1].spaced = spaced;
            }
        }
        token::pair_brackets(&mut text);
        Ok(text)
    }

    /// An argument, expanded, and computed if it is a constant.
    pub(super) fn argument(&mut self, site: Origin, tokens: &[Token]) -> Result<Vec<Token>, Fault> {
        let mut expanded = Vec::new();
        self.expression(site, tokens, &mut expanded)?;
        // Line ends inside the call's brackets mean nothing, unless they are within a block.
        token::pair_brackets(&mut expanded);
        let mut block_end = 0;
        let mut indices = 0..;
        expanded.retain(|token| {
            let index = indices.next().unwrap_or_default();
            if token.kind == TokenKind::Open(Bracket::Curly) {
                block_end = block_end.max(index + token.extent);
            }
            token.kind != TokenKind::Newline || index < block_end
        });
        let origin =
            tokens.first().zip(tokens.last()).map(|(first, last)| self.session.join(first.origin, last.origin));
        self.fold(origin.unwrap_or(site), &mut expanded, 0)?;
        Ok(expanded)
    }

    /// Expands tokens that may be a conditional.
    fn expression(&mut self, site: Origin, mut tokens: &[Token], output: &mut Vec<Token>) -> Result<(), Fault> {
        self.nested(site, |this| {
            while let Some(branch) = this.choose(tokens, output)? {
                tokens = branch;
            }
            Ok(())
        })
    }

    /// If `tokens` are a conditional on a constant, gives the branch to expand in their place. Otherwise expands them.
    fn choose<'t>(&mut self, tokens: &'t [Token], output: &mut Vec<Token>) -> Result<Option<&'t [Token]>, Fault> {
        let Some((question, colon)) = token::find_conditional(tokens) else {
            return self.sequence(tokens, output).map(|()| None);
        };
        self.count_work(token::outermost(&tokens[..colon]).count(), tokens[question].origin)?;
        let start = output.len();
        self.sequence(&tokens[..question], output)?;
        let Some(condition) = self.constant(tokens[question].origin, &output[start..])? else {
            return self.sequence(&tokens[question..], output).map(|()| None);
        };
        output.truncate(start);
        Ok(Some(if condition.is_true() { &tokens[question + 1..colon] } else { &tokens[colon + 1..] }))
    }

    fn sequence(&mut self, mut tokens: &[Token], output: &mut Vec<Token>) -> Result<(), Fault> {
        while let [first, rest @ ..] = tokens {
            if first.extent == 0 || first.kind == TokenKind::Open(Bracket::Curly) {
                tokens = self.token(first, rest, output)?;
                continue;
            }
            let group;
            (group, tokens) = tokens.split_at(first.extent as usize + 1);
            self.count_work(2, first.origin)?;
            let follows_name = output.last().is_some_and(|last| last.kind == TokenKind::Name);
            if follows_name || first.kind == TokenKind::Open(Bracket::Square) {
                self.list(group, output)?;
            } else {
                self.nested(first.origin, |this| this.brackets(group, is_one_expression, output))?;
            }
        }
        Ok(())
    }

    /// Expands the arguments of a function or the indices of an array, with their brackets.
    fn list(&mut self, group: &[Token], output: &mut Vec<Token>) -> Result<(), Fault> {
        output.push(group[0].clone());
        let mut delimiter = 0;
        for item in token::split_at_commas(&group[1..group.len() - 1]) {
            self.expression(group[0].origin, item, output)?;
            delimiter += item.len() + 1;
            output.push(group[delimiter].clone());
        }
        Ok(())
    }

    /// Expands `( … )`. If it is a conditional on a constant, `keeps` says whether its branch keeps the brackets.
    fn brackets(&mut self, group: &[Token], keeps: fn(&[Token]) -> bool, output: &mut Vec<Token>) -> Result<(), Fault> {
        let (open, close) = (&group[0], &group[group.len() - 1]);
        output.push(open.clone());
        if let Some(branch) = self.choose(&group[1..group.len() - 1], output)? {
            if !keeps(branch) {
                output.pop();
                return self.expression(open.origin, branch, output);
            }
            self.expression(open.origin, branch, output)?;
        }
        output.push(close.clone());
        Ok(())
    }

    fn nested(&mut self, origin: Origin, step: impl FnOnce(&mut Self) -> Result<(), Fault>) -> Result<(), Fault> {
        Fault::check(limits::BRACKETS, self.bracket_depth, origin)?;
        self.bracket_depth += 1;
        let outcome = grow_stack(|| step(self));
        self.bracket_depth -= 1;
        outcome
    }

    /// Replaces `tokens[start..]` by their value, if they are a constant.
    fn fold(&mut self, origin: Origin, tokens: &mut Vec<Token>, start: usize) -> Result<(), Fault> {
        // A number keeps its spelling, and `+ 1` may be meant to follow something.
        let is_left = evaluate::is_number(&tokens[start..])
            || tokens.get(start).is_some_and(|first| first.kind == TokenKind::Binary(Binary::Add));
        if !is_left && let Some(value) = self.constant(origin, &tokens[start..])? {
            tokens.splice(start.., value.tokens(origin));
        }
        Ok(())
    }
}

fn opens_arguments(tokens: &[Token]) -> bool {
    tokens.first().is_some_and(|token| token.kind == TokenKind::Open(Bracket::Round))
}

/// Whether the tokens could stand in brackets, as statements and lists cannot.
fn is_one_expression(tokens: &[Token]) -> bool {
    let separates = |kind| {
        matches!(kind, TokenKind::Comma | TokenKind::Semicolon | TokenKind::Assign | TokenKind::Open(Bracket::Curly))
    };
    !tokens.is_empty() && !token::outermost(tokens).any(|(_, token)| separates(token.kind))
}

fn arguments<'t>(
    name: &Token,
    site: Origin,
    wanted: usize,
    inside: &'t [Token],
    comma: &'t [Token],
) -> Result<Vec<&'t [Token]>, Fault> {
    let mut arguments = token::split_at_commas(inside);
    match arguments[..] {
        [[]] if wanted == 0 => arguments.clear(),
        // As in `JOIN(3, F, ,)`, the last argument may be a comma.
        [.., [], []] if arguments.len() == wanted + 1 => drop(arguments.splice(wanted - 1.., [comma])),
        _ if arguments.len() == wanted => {}
        _ => return Err(Fault::arity(site, &name.text, &wanted.to_string(), arguments.len())),
    }
    Ok(arguments)
}

/// The start of some tokens, for the trace.
fn abridge(tokens: &[Token]) -> String {
    const MOST: usize = 60;
    if tokens.len() > MOST { token::spell(&tokens[..MOST]) + " …" } else { token::spell(tokens) }
}
