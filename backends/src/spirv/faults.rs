//! Failing a frame from inside a shader.
//!
//! An invocation keeps its first fault in a variable, leaves every loop, and reports at its end. It does not return
//! early: drivers turn each `return` into one more level of nesting, and a program may have thousands of checks.

use mlirexpr_dialects::ir::{Op, Scalar, Value};
use mlirexpr_dialects::ops::{Flow, IntPredicate};

use super::layout::Address;
use super::shader::{Pointer, Shader};
use crate::frame::Fault;

const CUT_SHORT: &str = "the Vulkan driver stopped this loop before it ended or reached loop_limit \
                         (Mesa's software driver allows 65535 turns for all loops of a pixel together)";

pub struct Faults<'a, 'c> {
    shader: &'a Shader<'c>,
    /// Those of all stages.
    table: &'a mut Vec<Fault>,
    /// The variables for the number and the detail, once something can fail.
    first: Option<[Pointer<'c>; 2]>,
}

impl<'a, 'c> Faults<'a, 'c> {
    pub fn new(shader: &'a Shader<'c>, table: &'a mut Vec<Fault>) -> Self {
        Self { shader, table, first: None }
    }

    pub fn fail_if(&mut self, condition: Value<'c>, detail: Value<'c>, fault: Fault) {
        let shader = self.shader;
        self.table.push(fault);
        let is_first = shader.and(condition, self.is_sound());
        let number = shader.int(Scalar::I32, self.table.len() as i64);
        for (variable, value) in self.variables().into_iter().zip([number, detail]) {
            shader.store(variable, shader.select(is_first, value, shader.load(variable)));
        }
    }

    /// Guards the loops inside `guard`, the branch that holds the whole stage, and reports to the host after it.
    pub fn finish(mut self, guard: Op<'c>, status: Address) {
        let shader = self.shader;
        let mut loops = guard.nested();
        loops.retain(|op| op.kind() == Flow::While.into());
        loops.iter().for_each(|&op| self.guard_loop(op));
        let Some([number, detail]) = self.first else { return };

        shader.before(guard);
        let zero = shader.int(Scalar::I32, 0);
        let is_zero = |value| shader.compare_ints(IntPredicate::Equal, value, zero);
        shader.store(number, zero);
        shader.store(detail, zero);
        if !loops.is_empty() {
            // Once one pixel has failed, the others need not each run up to the limit.
            guard.set_operand(0, shader.and(guard.operand(0), is_zero(shader.load_volatile(shader.word(status, 0)))));
        }
        shader.at_end(guard.block());
        shader.if_then(shader.not(self.is_sound()), || {
            let before = shader.compare_exchange(shader.word(status, 0), zero, shader.load(number));
            shader.if_then(is_zero(before), || shader.store(shader.word(status, 1), shader.load(detail)));
        });
    }

    /// Ends a loop after a fault, and makes it a fault if the loop ends while it still wants to go on.
    fn guard_loop(&mut self, op: Op<'c>) {
        let shader = self.shader;
        let (end, wants_more) = (op.body().terminator(), shader.variable(Scalar::Bool));
        shader.before(op);
        shader.store(wants_more, shader.constant(Scalar::Bool, 0));
        shader.before(end);
        let repeat = shader.and(end.operand(0), self.is_sound());
        shader.store(wants_more, repeat);
        // Without this, the driver would prove the check below false and drop it.
        let opaque_truth = shader.with_int(IntPredicate::Equal.into(), shader.opaque_zero(), 0);
        end.set_operand(0, shader.and(repeat, opaque_truth));
        shader.before(op.next().expect("a block does not end in a loop"));
        self.fail_if(shader.load(wants_more), shader.int(Scalar::I32, 0), Fault::new(CUT_SHORT.to_owned(), end));
    }

    fn variables(&mut self) -> [Pointer<'c>; 2] {
        *self.first.get_or_insert_with(|| [Scalar::I32; 2].map(|scalar| self.shader.variable(scalar)))
    }

    fn is_sound(&mut self) -> Value<'c> {
        let [number, _] = self.variables();
        self.shader.with_int(IntPredicate::Equal.into(), self.shader.load(number), 0)
    }
}
