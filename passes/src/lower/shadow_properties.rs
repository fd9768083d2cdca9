//! Makes reads of a property of clip 0 see earlier writes and deletions.
//!
//! Requires: `pixel` IR.
//! Ensures: each `pixel.property` and `pixel.has_property` means the input's, whatever is written.
//! Leaves: the writes, and hidden variables that follow them.
//! Order: before `to-ssa`, which removes the variables.

use mlirexpr_dialects::ir::{Module, Op};
use mlirexpr_dialects::ops::{Kind, Pixel, Symbol};
use mlirexpr_dialects::settings::Mode;
use mlirexpr_dialects::{Diagnostic, Settings};
use rustc_hash::FxHashSet;

pub fn shadow_properties(module: &mut Module<'_>, settings: &Settings) -> Result<(), Diagnostic> {
    if settings.mode == Mode::Frame {
        module.functions().into_iter().for_each(|function| shadow(module, function));
    }
    Ok(())
}

fn shadow<'c>(module: &Module<'c>, function: Op<'c>) {
    let builder = module.builder();
    let pixel = |op: Op<'c>| if let Kind::Pixel(pixel) = op.kind() { Some((op, pixel)) } else { None };
    let ops: Vec<_> = function.nested().into_iter().filter_map(pixel).collect();
    let changed: FxHashSet<_> = ops.iter().filter_map(|(_, pixel)| changed_property(pixel)).collect();

    let mut shadowed = FxHashSet::default();
    for (op, read) in &ops {
        let variable = match read {
            Pixel::Property { clip: 0, name } if changed.contains(name) => value_of(name),
            Pixel::HasProperty { clip: 0, name } if changed.contains(name) => presence_of(name),
            _ => continue,
        };
        builder.before(*op);
        op.replace(&[builder.pixel(Pixel::Get { variable: variable.clone() }, &[])]);
        if shadowed.insert(variable.clone()) {
            builder.at_start(function.body());
            builder.effect(Pixel::Set { variable }, &[builder.pixel(read.clone(), &[])]);
        }
    }

    for (op, change) in &ops {
        let Some(name) = changed_property(change) else { continue };
        let is_write = matches!(change, Pixel::SetProperty { .. });
        builder.before(*op);
        if shadowed.contains(&value_of(name)) {
            // A property is a float under any typing.
            let value = if is_write { builder.pixel(Pixel::AsFloat, &op.operands()) } else { builder.number(f32::NAN) };
            builder.effect(Pixel::Set { variable: value_of(name) }, &[value]);
        }
        if shadowed.contains(&presence_of(name)) {
            builder.effect(Pixel::Set { variable: presence_of(name) }, &[builder.number(i32::from(is_write))]);
        }
    }
}

fn changed_property(op: &Pixel) -> Option<&String> {
    if let Pixel::SetProperty { name, .. } | Pixel::DeleteProperty { name } = op { Some(name) } else { None }
}

fn value_of(name: &str) -> Symbol {
    Symbol::hidden(format!("x.{name}"))
}

fn presence_of(name: &str) -> Symbol {
    Symbol::hidden(format!("x.{name}?"))
}
