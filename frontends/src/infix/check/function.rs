//! Function definitions, their returns, and what inlining them takes.

use mlirexpr_dialects::limits;
use petgraph::algo::{has_path_connecting, kosaraju_scc};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::{Checker, Cost, Scope, Storage};
use crate::infix::ast::{Function, Globals, Program, Statement};
use crate::infix::builtin::Builtin;
use crate::infix::session::Fault;
use crate::infix::stack::grow_stack;

impl<'a> Checker<'a, '_> {
    pub(super) fn declare_functions(&mut self) {
        let classic = self.session.is_classic();
        let mut signatures = FxHashMap::default();
        for (index, Function { name, parameters, in_library, .. }) in self.program.functions.iter().enumerate() {
            // Classic infix has no overloads, so there the name alone tells functions apart.
            let types: Vec<_> = parameters.iter().map(|parameter| parameter.ty).filter(|_| !classic).collect();
            if Builtin::reserves(&name.text, classic) {
                self.report(Fault::new(
                    name.origin,
                    format!("`{}` is a built-in function, and cannot be defined", name.text),
                ));
            } else if let Some(first) = signatures.insert((&name.text, types, in_library), name.origin) {
                let fault = Fault::new(name.origin, format!("the function `{}` is defined twice", name.text));
                self.report(fault.label(first, "first defined here"));
            } else {
                let overloads = self.overloads.entry(name.text.clone()).or_default();
                overloads.push(index);
                if let Err(fault) = Fault::check(limits::OVERLOADS, overloads.len(), name.origin) {
                    self.report(fault);
                }
            }
        }
    }

    /// Checks the program's functions, and those of libraries that are called.
    pub(super) fn functions(&mut self) -> Vec<Cost> {
        let mut costs: Vec<_> = self.program.functions.iter().map(|_| Cost::default()).collect();
        while let Some((index, caller)) = self.pending.pop() {
            if !self.analysis.parameters.contains_key(&index) {
                self.scope = Scope::of(&self.program.functions[index], caller);
                costs[index] = self.function(index);
            }
        }
        costs
    }

    fn function(&mut self, index: usize) -> Cost {
        let function: &'a Function = &self.program.functions[index];
        let mut parameters = Vec::new();
        for parameter in &function.parameters {
            let name = &parameter.name;
            if self.is_visible(&name.text) {
                self.report(Fault::new(name.origin, format!("the parameter `{}` is named twice", name.text)));
            }
            parameters.push(self.introduce(name, parameter.ty, Storage::Parameter));
        }
        self.analysis.parameters.insert(index, parameters);
        if let Globals::Listed(names) = &function.globals {
            // Each call looks them up.
            self.cost.operations += names.len();
            for name in names {
                if !self.is_visible(&name.text) {
                    self.import(name);
                }
            }
        }
        let cost = self.body(&function.body);
        self.check_returns(function);
        cost
    }

    fn check_returns(&mut self, function: &Function) {
        let name = &function.name;
        if self.session.is_classic()
            && let Some(&Statement::Return { origin, .. }) =
                function.body.iter().rev().skip(1).rfind(|statement| matches!(statement, Statement::Return { .. }))
        {
            self.report(Fault::new(origin, "in classic infix, a function has one `return`, as its last statement"));
        } else if function.gives_value && Paths::fall_through(self.program, &function.body) {
            let fault = Fault::new(name.origin, format!("`{}` can end without returning a value", name.text));
            self.report(fault.help("every path must reach a `return`"));
        }
    }

    /// Refuses recursion, and a program that would be too large once inlined, without inlining anything.
    pub(super) fn check_inlining(&mut self, main: &Cost, costs: &[Cost], operations: &mut usize) {
        let mut graph = DiGraph::<(), ()>::new();
        let nodes: Vec<_> = costs.iter().map(|_| graph.add_node(())).collect();
        for (cost, &caller) in costs.iter().zip(&nodes) {
            graph.extend_with_edges(cost.calls.iter().map(|&(callee, _)| (caller, nodes[callee])));
        }
        let total = |cost: &Cost, sizes: &[Option<usize>]| {
            let callees = cost.calls.iter().map(|&(callee, _)| sizes[callee].unwrap_or_default());
            callees.fold(cost.operations, usize::saturating_add)
        };
        let mut sizes = vec![None; costs.len()];
        // Callees come first, so one that has no size yet is on a cycle with its caller.
        for cycle in kosaraju_scc(&graph) {
            let calls = || cycle.iter().flat_map(|caller| &costs[caller.index()].calls);
            if let Some(&(callee, origin)) = calls().find(|&&(callee, _)| sizes[callee].is_none()) {
                let name = &self.program.functions[callee].name.text;
                let fault = Fault::new(origin, format!("this call of `{name}` is recursive"));
                self.report(fault.note("calls are inlined, so recursion is not supported").help("use a `while` loop"));
            }
            for function in cycle.iter().map(|function| function.index()) {
                sizes[function] = Some(total(&costs[function], &sizes));
            }
        }
        *operations = operations.saturating_add(total(main, &sizes));
        let largest = main.calls.iter().max_by_key(|&&(callee, _)| sizes[callee]);
        if let Err(fault) =
            Fault::check(limits::OPERATIONS, *operations, largest.map_or(self.program.end, |call| call.1))
        {
            self.report(fault.note("a function counts once for each call, because calls are inlined"));
        }
    }
}

/// The ways through a function's statements.
struct Paths<'a> {
    program: &'a Program,
    graph: DiGraph<(), ()>,
    labels: FxHashMap<&'a str, NodeIndex>,
}

impl<'a> Paths<'a> {
    /// Whether some path gets past the last statement.
    fn fall_through(program: &'a Program, body: &'a [Statement]) -> bool {
        let mut paths = Self { program, graph: DiGraph::new(), labels: FxHashMap::default() };
        let start = paths.meet([]);
        let end = paths.block(start, body);
        has_path_connecting(&paths.graph, start, end, None)
    }

    /// A new point that these lead to.
    fn meet(&mut self, points: impl IntoIterator<Item = NodeIndex>) -> NodeIndex {
        let meeting = self.graph.add_node(());
        self.graph.extend_with_edges(points.into_iter().map(|point| (point, meeting)));
        meeting
    }

    fn go_to(&mut self, from: NodeIndex, label: &'a str) -> NodeIndex {
        let target = *self.labels.entry(label).or_insert_with(|| self.graph.add_node(()));
        self.graph.add_edge(from, target, ());
        target
    }

    /// The point after `statements`, which start at `start`.
    fn block(&mut self, start: NodeIndex, statements: &'a [Statement]) -> NodeIndex {
        grow_stack(|| statements.iter().fold(start, |point, statement| self.statement(point, statement)))
    }

    fn statement(&mut self, point: NodeIndex, statement: &'a Statement) -> NodeIndex {
        match statement {
            Statement::Assign { .. } | Statement::Evaluate(_) => point,
            Statement::Block(body) => self.block(point, body),
            Statement::Label(name) => self.go_to(point, &name.text),
            Statement::Goto(label) => {
                self.go_to(point, &label.text);
                self.meet([])
            }
            Statement::Return { .. } => self.meet([]),
            Statement::If { branches, otherwise } => {
                let bodies = branches.iter().map(|(_, body)| body).chain([otherwise]);
                let ends: Vec<_> = bodies.map(|body| self.block(point, body)).collect();
                self.meet(ends)
            }
            Statement::While { condition, body } => {
                let test = self.meet([point]);
                let end = self.block(test, body);
                self.graph.add_edge(end, test, ());
                if self.program.always_holds(*condition) { self.meet([]) } else { test }
            }
        }
    }
}
