//! What is known of each value before it is computed: whether it is an integer, and whether it may be `^exit^`.

use mlirexpr_dialects::Settings;
use mlirexpr_dialects::ir::{Op, Value};
use mlirexpr_dialects::operator::Operator;
use mlirexpr_dialects::ops::{Flow, Kind, Pixel, Source};
use mlirexpr_dialects::settings::Typing;
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Types<'c> {
    /// Under akarin's typing, the values that are not integers.
    floats: Option<FxHashSet<Value<'c>>>,
    exits: FxHashSet<Value<'c>>,
}

/// When an op gives an integer.
enum Rule {
    Never,
    Always,
    /// If its operands are, from this one on.
    Operands(usize),
}

impl<'c> Types<'c> {
    pub fn infer(ops: &[(Op<'c>, Kind)], settings: &Settings) -> Self {
        let (mut floats, mut exits) = (Spread::default(), Spread::default());
        exits.seeds.extend(ops.iter().filter(|(_, kind)| *kind == Pixel::Exit.into()).map(|(op, _)| op.result()));
        let has_integers = settings.typing.is_akarin();
        if !has_integers && exits.seeds.is_empty() {
            return Self { floats: None, exits: FxHashSet::default() };
        }

        for (op, kind) in ops {
            match kind {
                Kind::Flow(Flow::Jump | Flow::Branch) => {
                    for (target, values) in op.edges() {
                        for (from, to) in values.into_iter().zip(target.arguments()) {
                            floats.link(&[from], to);
                            exits.link(&[from], to);
                        }
                    }
                }
                Kind::Pixel(pixel) => {
                    if *pixel == (Pixel::Apply { operator: Operator::Select }) {
                        exits.link(&op.operands()[1..], op.result());
                    }
                    match rule(pixel, settings) {
                        Rule::Never => floats.seeds.extend(op.results()),
                        Rule::Always => {}
                        Rule::Operands(first) => floats.link(&op.operands()[first..], op.result()),
                    }
                }
                _ => {}
            }
        }
        Self { floats: has_integers.then(|| floats.reach()), exits: exits.reach() }
    }

    pub fn is_integer(&self, value: Value<'c>) -> bool {
        self.floats.as_ref().is_some_and(|floats| !floats.contains(&value))
    }

    pub fn may_exit(&self, value: Value<'c>) -> bool {
        self.exits.contains(&value)
    }
}

/// akarin's rules.
fn rule(op: &Pixel, settings: &Settings) -> Rule {
    use Operator::*;
    let integer_samples = settings.typing == Typing::AkarinIntegers;
    match *op {
        Pixel::Number { integer: Some(_), .. } | Pixel::Position { .. } | Pixel::Frame | Pixel::Size { .. } => {
            Rule::Always
        }
        Pixel::Sample { source, .. } | Pixel::Fetch { source, .. } => {
            let shape = match source {
                Source::Clip(clip) => settings.inputs.get(clip),
                Source::Plane { clip, .. } => settings.planes.get(clip),
                Source::Stage(_) => None,
            };
            let shape = shape.and_then(|planes| planes.first());
            if integer_samples && shape.is_some_and(|shape| !shape.format.is_float()) {
                Rule::Always
            } else {
                Rule::Never
            }
        }
        Pixel::Apply { operator } => match operator {
            Greater | Less | Equal | GreaterOrEqual | LessOrEqual | And | Or | Xor | Not => Rule::Always,
            BitAnd | BitOr | BitXor | BitNot => Rule::Always,
            Add | Subtract | Multiply => Rule::Operands(0),
            Abs | Min | Max | Clip if integer_samples => Rule::Operands(0),
            Select => Rule::Operands(1),
            _ => Rule::Never,
        },
        _ => Rule::Never,
    }
}

/// A trait that some values have, and that others take from them.
#[derive(Default)]
struct Spread<'c> {
    seeds: Vec<Value<'c>>,
    heirs: FxHashMap<Value<'c>, Vec<Value<'c>>>,
}

impl<'c> Spread<'c> {
    fn link(&mut self, sources: &[Value<'c>], heir: Value<'c>) {
        for &source in sources {
            self.heirs.entry(source).or_default().push(heir);
        }
    }

    /// All the values that have the trait.
    fn reach(mut self) -> FxHashSet<Value<'c>> {
        let mut reached = FxHashSet::default();
        while let Some(value) = self.seeds.pop() {
            if reached.insert(value) {
                self.seeds.extend(self.heirs.remove(&value).unwrap_or_default());
            }
        }
        reached
    }
}
