//! Refuses a program whose sorts and maths functions would expand to more than can be compiled in seconds.
//!
//! Requires: `rpn` or `pixel` IR.
//! Ensures: all stages together are within the limits on those. The IR is unchanged.
//! Order: first, because each `rpn` sort is one op, however many values it takes.

use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::operator::Operator;
use mlirexpr_dialects::ops::{Kind, Pixel, Rpn};
use mlirexpr_dialects::{Diagnostic, Settings, limits};

pub fn check_size(module: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    let (mut sorted, mut operands) = (0, 0);
    for op in module.op().nested() {
        match op.kind() {
            Kind::Rpn(Rpn::Sort { count } | Rpn::ArgSort { count }) => sorted += count as usize,
            Kind::Pixel(Pixel::Sort | Pixel::ArgSort) => sorted += op.operands().len(),
            Kind::Rpn(Rpn::Power { .. }) => operands += 2,
            Kind::Rpn(Rpn::Apply { operator }) | Kind::Pixel(Pixel::Apply { operator })
                if matches!(operator, Operator::Math(_) | Operator::Remainder) =>
            {
                operands += operator.arity();
            }
            _ => continue,
        }
        let checked = limits::SORTED_VALUES.check(sorted).and_then(|()| limits::MATHS_OPERANDS.check(operands));
        checked.map_err(|error| error.at(op))?;
    }
    Ok(())
}
