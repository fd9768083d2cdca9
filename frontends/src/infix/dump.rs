//! What the preprocessor and the parser made, as text for people.

use mlirexpr_dialects::format::{Axis, Edge};

use super::ast::{ExprId, ExprKind, Function, Globals, Program, Statement};
use super::operator::Unary;
use super::preprocess::Preprocessed;
use super::stack::grow_stack;
use super::token::{self, Bracket, TokenKind};

/// The expanded program, which compiles to the same IR, and the trace.
pub fn preprocessed(input: &Preprocessed) -> String {
    let mut text: String = input.libraries.iter().map(|(name, _)| format!("@requires {name}\n")).collect();
    let mut depth = 0_usize;
    let lines = input.program.split(|token| matches!(token.kind, TokenKind::Newline | TokenKind::End));
    for line in lines.filter(|line| !line.is_empty()) {
        let count = |kind| line.iter().filter(|token| token.kind == kind).count();
        text += &indentation(depth.saturating_sub(line[0].is("}").into()));
        text += &token::spell(line);
        text.push('\n');
        depth =
            (depth + count(TokenKind::Open(Bracket::Curly))).saturating_sub(count(TokenKind::Close(Bracket::Curly)));
    }
    if !input.trace.is_empty() {
        text += "\n# Macro expansions:\n";
        text.extend(input.trace.iter().map(|line| format!("# {line}\n")));
    }
    text
}

/// The program's own functions and statements, with each expression in prefix form.
pub fn tree(program: &Program) -> String {
    let mut printer = Printer { program, text: String::new() };
    program.functions.iter().filter(|function| !function.in_library).for_each(|function| printer.function(function));
    printer.block(0, &program.main);
    printer.text
}

/// It stops growing, so that the text is never quadratic in the program.
fn indentation(depth: usize) -> String {
    "    ".repeat(depth.min(20))
}

struct Printer<'a> {
    program: &'a Program,
    text: String,
}

impl Printer<'_> {
    fn function(&mut self, Function { name, parameters, globals, body, .. }: &Function) {
        let parameters: Vec<_> = parameters.iter().map(|it| format!("{:?} {}", it.ty, it.name.text)).collect();
        let globals = match globals {
            Globals::All => " global *".to_owned(),
            Globals::Listed(names) => names.iter().map(|name| format!(" global {}", name.text)).collect(),
        };
        self.line(0, &format!("function {}({}){globals}", name.text, parameters.join(", ")), &[]);
        self.block(1, body);
    }

    fn block(&mut self, depth: usize, statements: &[Statement]) {
        grow_stack(|| statements.iter().for_each(|statement| self.statement(depth, statement)));
    }

    fn statement(&mut self, depth: usize, statement: &Statement) {
        let mut compound = |head, parts: &[ExprId], body| {
            self.line(depth, head, parts);
            self.block(depth + 1, body);
        };
        match statement {
            Statement::If { branches, otherwise } => {
                for (index, (condition, body)) in branches.iter().enumerate() {
                    compound(if index == 0 { "if" } else { "else if" }, &[*condition], body);
                }
                if !otherwise.is_empty() {
                    compound("else", &[], otherwise);
                }
            }
            Statement::While { condition, body } => compound("while", &[*condition], body),
            Statement::Block(body) => compound("block", &[], body),
            &Statement::Assign { target, value } => self.line(depth, "assign", &[target, value]),
            &Statement::Evaluate(id) => self.line(depth, "evaluate", &[id]),
            Statement::Label(name) => self.line(depth, &format!("label {}", name.text), &[]),
            Statement::Goto(name) => self.line(depth, &format!("goto {}", name.text), &[]),
            Statement::Return { value, .. } => self.line(depth, "return", value.as_slice()),
        }
    }

    fn line(&mut self, depth: usize, head: &str, parts: &[ExprId]) {
        self.text += &indentation(depth);
        self.words(head, parts, '\n');
    }

    fn words(&mut self, head: &str, parts: &[ExprId], end: char) {
        self.text += head;
        for &part in parts {
            self.text.push(' ');
            grow_stack(|| self.expression(part));
        }
        self.text.push(end);
    }

    fn expression(&mut self, id: ExprId) {
        match &self.program[id].kind {
            ExprKind::Number(literal) => self.text += &literal.value.to_string(),
            ExprKind::Name(name) => self.text += name,
            ExprKind::Constant(name) => self.text += &format!("${name}"),
            ExprKind::Mistake => self.text.push('?'),
            ExprKind::Chain(first, links) => {
                self.text.extend(links.iter().rev().map(|link| format!("({} ", link.operator.spelling())));
                grow_stack(|| self.expression(*first));
                links.iter().for_each(|link| self.words("", &[link.operand], ')'));
            }
            &ExprKind::Unary(Unary::Negate, operand) => self.words("(-", &[operand], ')'),
            &ExprKind::Unary(Unary::Not, operand) => self.words("(!", &[operand], ')'),
            &ExprKind::Unary(Unary::Complement, operand) => self.words("(~", &[operand], ')'),
            ExprKind::Conditional(parts) => self.words("(?:", parts, ')'),
            ExprKind::Call(name, arguments) => self.words(&format!("(call {}", name.text), arguments, ')'),
            &ExprKind::Element { array, index } => self.words("(element", &[array, index], ')'),
            &ExprKind::Neighbour { clip, offsets: [dx, dy], dt, edge } => {
                let suffix = edge.map_or("", Edge::suffix);
                self.words(&format!("(pixel{suffix}"), &[&[clip, dx, dy], dt.as_slice()].concat(), ')');
            }
            ExprKind::Property { clip, name } => self.words(&format!("(property {name}"), &[*clip], ')'),
            &ExprKind::PlaneSize { axis: Axis::X, plane } => self.words("(frame.width", &[plane], ')'),
            &ExprKind::PlaneSize { axis: Axis::Y, plane } => self.words("(frame.height", &[plane], ')'),
        }
    }
}
