//! Statements and blocks.

use mlirexpr_dialects::limits;

use super::{KEYWORDS, Nesting, Parser, advice};
use crate::infix::ast::{ExprId, ExprKind, Statement};
use crate::infix::session::Fault;
use crate::infix::token::{Bracket, TokenKind};

impl Parser<'_, '_> {
    /// Reads up to the `}` of the current block, or the end.
    pub(super) fn statements(&mut self) -> Vec<Statement> {
        let mut statements = Vec::new();
        while !self.session.has_given_up() {
            let token = self.peek();
            match token.kind {
                TokenKind::End => break,
                TokenKind::Close(Bracket::Curly) if self.context.blocks > 0 => break,
                TokenKind::Newline => self.next += 1,
                TokenKind::Semicolon => {
                    if let Err(fault) = self.not_classic(token.origin, "semicolons") {
                        self.session.report(fault.note("each of its statements has a line of its own"));
                    }
                    self.next += 1;
                }
                _ => {
                    let start = self.next;
                    match self.statement() {
                        Ok(statement) => statements.extend(statement),
                        Err(fault) => statements.extend(self.recover(start, fault)),
                    }
                }
            }
        }
        statements
    }

    /// Reports an error in the statement at `start`, skips the rest of it, and gives what can be saved of it.
    fn recover(&mut self, start: usize, fault: Fault) -> Option<Statement> {
        self.session.report(fault);
        let failed_at = std::mem::replace(&mut self.next, start);
        // After an unclosed bracket or a last operator, the error shows only in the next statement, which is kept.
        let line_of_error = self.tokens[..failed_at].iter().rposition(|token| token.kind == TokenKind::Newline);
        let ends = |kind| matches!(kind, TokenKind::Newline | TokenKind::Semicolon | TokenKind::Close(Bracket::Curly));
        while self.peek().kind != TokenKind::End
            && !(self.next > start && Some(self.next) >= line_of_error && ends(self.peek().kind))
        {
            self.next += self.peek().extent as usize + 1;
        }
        let skipped = &self.tokens[start..self.next];
        let assignments = skipped.iter().filter(|token| token.kind == TokenKind::Assign).count();
        match skipped {
            [name, assign, ..]
                if name.kind == TokenKind::Name && assign.kind == TokenKind::Assign && assignments == 1 =>
            {
                let target = self.add(name.origin, ExprKind::Name(name.text.clone()));
                Some(Statement::Assign { target, value: self.add(assign.origin, ExprKind::Mistake) })
            }
            _ => {
                self.lost_definitions = true;
                None
            }
        }
    }

    /// Gives nothing for a function, which is added to the program.
    fn statement(&mut self) -> Result<Option<Statement>, Fault> {
        let first = self.peek();
        let is_word = first.kind == TokenKind::Name;
        if self.session.is_classic() && KEYWORDS[2..].contains(&&*first.text) && !self.ahead(1).is("=") {
            return Err(advice::not_classic(first.origin, &format!("`{}`", first.text)));
        }
        let statement = match &*first.text {
            "function" | "<" => return self.function().map(|()| None),
            "{" => {
                self.not_classic(first.origin, "blocks")?;
                return Ok(Some(Statement::Block(self.block()?)));
            }
            _ if is_word && self.ahead(1).kind == TokenKind::Colon => {
                self.not_classic(first.origin, "labels")?;
                let name = self.name("a label")?;
                self.take();
                return Ok(Some(Statement::Label(name)));
            }
            "for" | "do" | "switch" if self.precedes_block() => {
                return Err(
                    Fault::new(first.origin, format!("there is no `{}`", first.text)).help("use `while` or `if`")
                );
            }
            _ if !self.is_keyword(first) => self.assignment()?,
            "if" => return self.conditional().map(Some),
            "while" => {
                let (condition, body) = self.guarded_block()?;
                return Ok(Some(Statement::While { condition, body }));
            }
            "goto" => {
                self.take();
                Statement::Goto(self.name("a label")?)
            }
            "return" => self.return_statement()?,
            _ => return Err(Fault::new(first.origin, "this `else` has no `if`")),
        };
        if self.at_statement_end() { Ok(Some(statement)) } else { Err(self.unexpected("the end of the statement")) }
    }

    /// Whether the next word is followed by a block, with or without brackets between.
    fn precedes_block(&self) -> bool {
        self.ahead(1).is("{") || self.ahead(1).is("(") && self.ahead(self.ahead(1).extent as usize + 2).is("{")
    }

    fn at_statement_end(&mut self) -> bool {
        matches!(
            self.peek().kind,
            TokenKind::Newline | TokenKind::Semicolon | TokenKind::Close(Bracket::Curly) | TokenKind::End
        )
    }

    /// An assignment, or an expression alone.
    fn assignment(&mut self) -> Result<Statement, Fault> {
        let target = self.expression()?;
        if !self.eat(TokenKind::Assign) {
            return Ok(Statement::Evaluate(target));
        }
        let origin = self.program[target].origin;
        match &self.program[target].kind {
            ExprKind::Name(_) | ExprKind::Element { .. } => {
                Ok(Statement::Assign { target, value: self.operand(Self::expression)? })
            }
            ExprKind::Constant(name) => {
                Err(Fault::new(origin, format!("`${name}` is a constant, and cannot be assigned")))
            }
            kind => {
                let fault = Fault::new(origin, "only a variable or an array's element can be assigned");
                Err(match kind {
                    ExprKind::Property { .. } => {
                        fault.help("`SingleExpr` writes a property with `set_prop(Name, value)`")
                    }
                    ExprKind::Neighbour { .. } => fault.help("`store` writes a pixel"),
                    ExprKind::Number(_) => fault.help("if this is a macro's name, give the variable another"),
                    _ => fault,
                })
            }
        }
    }

    fn return_statement(&mut self) -> Result<Statement, Fault> {
        let origin = self.take().origin;
        if !self.context.in_function {
            return Err(
                Fault::new(origin, "`return` is outside a function").help("a pixel's value is assigned to `RESULT`")
            );
        }
        let value = if self.at_statement_end() { None } else { Some(self.expression()?) };
        self.gives_value |= value.is_some();
        Ok(Statement::Return { value, origin })
    }

    fn conditional(&mut self) -> Result<Statement, Fault> {
        let mut branches = vec![self.guarded_block()?];
        loop {
            self.skip_line_ends();
            if !self.peek().is("else") {
                return Ok(Statement::If { branches, otherwise: Vec::new() });
            }
            self.take();
            self.skip_line_ends();
            if !self.peek().is("if") {
                return Ok(Statement::If { branches, otherwise: self.block()? });
            }
            branches.push(self.guarded_block()?);
        }
    }

    /// A keyword, a condition in brackets, and a block.
    fn guarded_block(&mut self) -> Result<(ExprId, Vec<Statement>), Fault> {
        self.take();
        Ok((self.bracketed(Bracket::Round, Self::expression)?, self.block()?))
    }

    pub(super) fn block(&mut self) -> Result<Vec<Statement>, Fault> {
        self.skip_line_ends();
        self.check(limits::NESTING, self.context.blocks + 1)?;
        let open = self.expect("{").map_err(|fault| fault.note("even one statement needs its braces"))?;
        let statements = self.within(Nesting { blocks: self.context.blocks + 1, ..self.context }, Self::statements);
        self.expect("}").map_err(|fault| fault.label(open.origin, "this block is not closed"))?;
        Ok(statements)
    }
}
