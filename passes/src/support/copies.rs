//! Copies ops, so that the copies use each other as the originals do.

use mlirexpr_dialects::ir::{Builder, Op, Value};
use rustc_hash::FxHashMap;

/// Which value of a copy stands for each value of the original. Any other stands for itself.
#[derive(Default)]
pub struct Copies<'c>(FxHashMap<Value<'c>, Value<'c>>);

impl<'c> Copies<'c> {
    pub fn get(&self, original: Value<'c>) -> Value<'c> {
        self.0.get(&original).copied().unwrap_or(original)
    }

    pub fn set(&mut self, original: Value<'c>, copy: Value<'c>) {
        self.0.insert(original, copy);
    }

    /// Copies `op` and all that it holds to the builder's cursor.
    pub fn copy(&mut self, builder: &Builder<'c>, op: Op<'c>) -> Op<'c> {
        let copy = builder.copy(op);
        for user in std::iter::once(copy).chain(copy.nested()) {
            for (index, operand) in user.operands().into_iter().enumerate() {
                user.set_operand(index, self.get(operand));
            }
        }
        self.0.extend(op.results().into_iter().zip(copy.results()));
        copy
    }
}
