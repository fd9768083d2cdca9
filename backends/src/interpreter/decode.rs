//! Lists a module's ops as steps.

use std::hash::Hash;

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::diagnostic::Place as _;
use mlirexpr_dialects::ir::{Block, If, Loop, Module, Op, Value};
use mlirexpr_dialects::ops::{Flow, Kernel, Kind, Symbol};
use rustc_hash::FxHashMap;

use super::program::{Array, Interpreter, Label, Probe, Register, Stage, Step, Transfer};
use crate::frame::Fault;

pub(super) fn decode(module: &Module<'_>) -> Result<Interpreter, Diagnostic> {
    let (mut decoder, totals) = (Decoder::default(), module.totals());
    for (name, _) in &totals {
        decoder.totals.number(name.clone());
    }
    for op in module.op().nested() {
        if let Kind::Kernel(Kernel::Resize { array }) = op.kind() {
            decoder.dynamic_arrays.number(array);
        }
    }
    let mut sweep = |functions: Vec<_>| functions.into_iter().map(|function| decoder.stage(function)).collect();
    let sweeps = module.sweeps().into_iter().map(&mut sweep).collect::<Result<_, _>>()?;
    let mut registers = vec![0; decoder.registers.0.len()];
    for (register, bits) in decoder.constants {
        registers[register] = bits;
    }
    Ok(Interpreter {
        images: module.images(),
        sweeps,
        registers,
        properties: decoder.properties.into_list(),
        written: decoder.written.into_list().into_iter().map(Into::into).collect(),
        totals: totals.into_iter().map(|(name, reduction)| (name.into(), reduction)).collect(),
        probes: decoder.probes,
    })
}

/// Numbers things in the order that they are first met.
struct Numbering<T>(FxHashMap<T, usize>);

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<T: Eq + Hash> Numbering<T> {
    fn number(&mut self, item: T) -> usize {
        let next = self.0.len();
        *self.0.entry(item).or_insert(next)
    }

    fn into_list(self) -> Vec<T> {
        let mut items: Vec<_> = self.0.into_iter().collect();
        items.sort_by_key(|&(_, number)| number);
        items.into_iter().map(|(item, _)| item).collect()
    }
}

/// What a label stands before.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place<'c> {
    Start(Block<'c>),
    After(Op<'c>),
}

#[derive(Default)]
struct Decoder<'c> {
    registers: Numbering<Value<'c>>,
    constants: Vec<(Register, u64)>,
    properties: Numbering<(usize, String)>,
    written: Numbering<String>,
    totals: Numbering<String>,
    static_arrays: Numbering<Symbol>,
    dynamic_arrays: Numbering<Symbol>,
    places: Numbering<Place<'c>>,
    labels: Vec<usize>,
    steps: Vec<Step>,
    probes: Vec<Probe>,
}

impl<'c> Decoder<'c> {
    fn stage(&mut self, function: Op<'c>) -> Result<Stage, Diagnostic> {
        let Kind::Flow(Flow::Function { schedule: Some(schedule), .. }) = function.kind() else {
            return Err(unsupported(function));
        };
        self.places = Numbering::default();
        function.blocks().into_iter().try_for_each(|block| self.block(block))?;
        Ok(Stage { schedule, steps: std::mem::take(&mut self.steps), labels: std::mem::take(&mut self.labels) })
    }

    fn block(&mut self, block: Block<'c>) -> Result<(), Diagnostic> {
        self.mark(Place::Start(block));
        for op in block.ops() {
            let step = match op.kind() {
                Kind::Constant(bits) => {
                    let register = self.registers.number(op.result());
                    self.constants.push((register, bits));
                    continue;
                }
                Kind::Prim(prim) => {
                    let mut operands = [0; 3];
                    for (register, value) in operands.iter_mut().zip(op.operands()) {
                        *register = self.registers.number(value);
                    }
                    let (from_type, to_type) = (op.operand(0).scalar(), op.result().scalar());
                    Step::Prim { to: self.registers.number(op.result()), prim, operands, from_type, to_type }
                }
                Kind::Kernel(kernel) => self.kernel(kernel, op)?,
                Kind::Flow(flow) => {
                    self.flow(flow, op)?;
                    continue;
                }
                _ => return Err(unsupported(op)),
            };
            self.steps.push(step);
        }
        Ok(())
    }

    fn kernel(&mut self, kernel: Kernel, op: Op<'c>) -> Result<Step, Diagnostic> {
        let (operands, to) = (self.list(&op.operands()), self.list(&op.results()));
        Ok(match kernel {
            Kernel::Column => Step::Column(to[0]),
            Kernel::Row => Step::Row(to[0]),
            Kernel::Frame { .. } => Step::Frame(to[0]),
            Kernel::Tap { image, dx, dy, edge } => Step::Tap { to: to[0], image, dx, dy, edge },
            Kernel::Load { image, edge } => Step::Load { to: to[0], image, x: operands[0], y: operands[1], edge },
            Kernel::Store { image } => Step::Store { value: operands[0], image },
            Kernel::Scatter { image } => Step::Scatter { value: operands[0], image, x: operands[1], y: operands[2] },
            Kernel::Sort | Kernel::ArgSort => {
                Step::Sort { to, operands, ty: op.operand(0).scalar(), indices: kernel == Kernel::ArgSort }
            }
            Kernel::Property { clip, name } => {
                Step::Property { to: to[0], property: self.properties.number((clip, name)) }
            }
            Kernel::HasProperty { clip, name } => {
                Step::HasProperty { to: to[0], property: self.properties.number((clip, name)) }
            }
            Kernel::SetProperty { name, stored_as } => {
                Step::SetProperty { value: operands[0], property: self.written.number(name), stored_as }
            }
            Kernel::DeleteProperty { name } => Step::DeleteProperty { property: self.written.number(name) },
            Kernel::Reduce { name } => {
                Step::Reduce { value: operands[0], ty: op.operand(0).scalar(), total: self.totals.number(name) }
            }
            Kernel::Total { name } => Step::Total { to: to[0], total: self.totals.number(name) },
            Kernel::Allocate { array, size } => Step::Allocate { array: self.static_arrays.number(array), size },
            Kernel::Resize { array } => {
                Step::Resize { to: to[0], array: self.dynamic_arrays.number(array), size: operands[0] }
            }
            Kernel::Length { array } => Step::Length { to: to[0], array: self.dynamic_arrays.number(array) },
            Kernel::Element { array } => Step::Element { to: to[0], array: self.array(array), index: operands[0] },
            Kernel::SetElement { array } => {
                Step::SetElement { value: operands[0], array: self.array(array), index: operands[1] }
            }
            Kernel::FailIf { message } => {
                Step::FailIf { condition: operands[0], detail: operands[1], fault: Box::new(Fault::new(message, op)) }
            }
            Kernel::Probe { subject, depth, text } => {
                self.probes.push(Probe { subject, depth, text, spans: op.spans() });
                Step::Probe { index: self.probes.len() - 1, operands }
            }
            Kernel::Image { .. } | Kernel::Accumulator { .. } | Kernel::StoreBelow { .. } => {
                return Err(unsupported(op));
            }
        })
    }

    fn flow(&mut self, flow: Flow, op: Op<'c>) -> Result<(), Diagnostic> {
        let operands = op.operands();
        let parent = || op.block().parent().expect("the op is in a function");
        match flow {
            Flow::Poison => _ = self.registers.number(op.result()),
            Flow::Return => self.steps.push(Step::Return),
            Flow::Jump => {
                let target = self.enter(op.successors()[0], &operands);
                self.steps.push(Step::Jump(target));
            }
            Flow::Branch => {
                let edges = op.edges();
                let targets = [0, 1].map(|edge| self.enter(edges[edge].0, &edges[edge].1));
                self.branch(operands[0], targets);
            }
            Flow::If => {
                let If { condition, arms } = If::of(op);
                let targets = arms.map(|arm| self.enter(arm, &[]));
                self.branch(condition, targets);
                arms.into_iter().try_for_each(|arm| self.block(arm))?;
                self.mark(Place::After(op));
            }
            Flow::Yield => {
                let target = self.transfer(Place::After(parent()), &parent().results(), &operands);
                self.steps.push(Step::Jump(target));
            }
            Flow::While => {
                let target = self.enter(op.body(), &operands);
                self.steps.push(Step::Jump(target));
                self.block(op.body())?;
                self.mark(Place::After(op));
            }
            Flow::Condition => {
                let this = Loop::of(parent());
                let turn = this.iteration();
                let leave = self.transfer(Place::After(parent()), &this.results, &turn.exits);
                let repeat = self.enter(this.body, &turn.next);
                self.branch(turn.repeat, [repeat, leave]);
            }
            Flow::Function { .. } => return Err(unsupported(op)),
        }
        Ok(())
    }

    fn branch(&mut self, condition: Value<'c>, targets: [Transfer; 2]) {
        self.steps.push(Step::Branch { condition: self.registers.number(condition), targets: Box::new(targets) });
    }

    fn enter(&mut self, block: Block<'c>, arguments: &[Value<'c>]) -> Transfer {
        self.transfer(Place::Start(block), &block.arguments(), arguments)
    }

    fn transfer(&mut self, place: Place<'c>, to: &[Value<'c>], from: &[Value<'c>]) -> Transfer {
        Transfer { label: self.label(place), moves: self.list(to).into_iter().zip(self.list(from)).collect() }
    }

    fn label(&mut self, place: Place<'c>) -> Label {
        let label = self.places.number(place);
        self.labels.resize(self.places.0.len(), 0);
        label
    }

    /// Puts a label at the next step.
    fn mark(&mut self, place: Place<'c>) {
        let label = self.label(place);
        self.labels[label] = self.steps.len();
    }

    fn list(&mut self, values: &[Value<'c>]) -> Vec<Register> {
        values.iter().map(|&value| self.registers.number(value)).collect()
    }

    fn array(&mut self, symbol: Symbol) -> Array {
        match self.dynamic_arrays.0.get(&symbol) {
            Some(&number) => Array::Dynamic(number),
            None => Array::Static(self.static_arrays.number(symbol)),
        }
    }
}

fn unsupported(op: Op<'_>) -> Diagnostic {
    Diagnostic::error(format!("the interpreter runs `kernel` IR, and cannot run this `{}`", op.name())).at(op)
}
