//! The planes that a program reads and writes. Each is declared when it is first used.

use mlirexpr_dialects::format::{Edge, SampleFormat, Shape};
use mlirexpr_dialects::ir::{Builder, Module, Op, Scalar, Value};
use mlirexpr_dialects::ops::{Flow, Image, ImageId, Kernel, Prim, Rate, Role, Schedule, Source};
use mlirexpr_dialects::{Diagnostic, Settings};
use rustc_hash::FxHashMap;

use super::number::{Emitter, Number};

/// A declared image.
#[derive(Clone, Copy)]
pub struct Picture {
    pub id: ImageId,
    pub shape: Shape,
}

impl Picture {
    pub fn tap<'c>(self, builder: &Builder<'c>, dx: i32, dy: i32, edge: Edge) -> Value<'c> {
        let dx = edge.shortest_offset(dx.into(), self.shape.width);
        let dy = edge.shortest_offset(dy.into(), self.shape.height);
        // A pixel's own sample meets no edge, and one spelling lets equal reads merge.
        let edge = if (dx, dy) == (0, 0) { Edge::Clamp } else { edge };
        builder.value(Kernel::Tap { image: self.id, dx, dy, edge }, &[], self.shape.format.loaded_as())
    }

    /// One of its samples as the language sees it, where `is_integer` is akarin's `opt=1`.
    pub fn number<'c>(self, e: &Emitter<'c>, sample: Value<'c>, is_integer: bool) -> Number<'c> {
        match self.shape.format {
            SampleFormat::Integer(32) if is_integer => Number::Integer(sample),
            SampleFormat::Integer(32) => Number::Float(e.cast(Prim::UIToFP, sample, Scalar::F32)),
            SampleFormat::Integer(bits) if is_integer || bits <= 24 => Number::Sample(sample, bits.into()),
            SampleFormat::Integer(_) => Number::Float(e.cast(Prim::SIToFP, sample, Scalar::F32)),
            SampleFormat::Float16 | SampleFormat::Float32 => Number::Float(sample),
        }
    }

    pub fn schedule(self) -> Schedule {
        Schedule::new(Rate::Frame, self.shape.width, self.shape.height)
    }
}

pub struct Images<'m, 'c> {
    module: &'m Module<'c>,
    settings: &'m Settings,
    planes: FxHashMap<Role, Picture>,
    /// What each stage so far has computed.
    stages: Vec<Picture>,
}

impl<'m, 'c> Images<'m, 'c> {
    pub fn new(module: &'m Module<'c>, settings: &'m Settings) -> Self {
        Self { module, settings, planes: FxHashMap::default(), stages: Vec::new() }
    }

    pub fn builder(&self) -> Builder<'c> {
        self.module.builder()
    }

    pub fn clip(&self, clip: usize) -> Result<&'m [Shape], Diagnostic> {
        self.settings.inputs.get(clip).map(Vec::as_slice).ok_or_else(|| {
            let given = match self.settings.inputs.len() {
                1 => "only clip 0 was given".to_owned(),
                count => format!("only clips 0 to {} were given", count.saturating_sub(1)),
            };
            Diagnostic::error(format!("there is no clip {clip}: {given}"))
        })
    }

    pub fn input_shape(&self, clip: usize, plane: usize) -> Result<Shape, Diagnostic> {
        let planes = self.clip(clip)?;
        planes.get(plane).copied().ok_or_else(|| match planes {
            [] => Diagnostic::error(format!("clip {clip} does not have this plane")).about_clip(clip),
            _ => Diagnostic::error(format!("clip {clip} has no plane {plane}")).about_clip(clip),
        })
    }

    pub fn output_shape(&self, plane: usize) -> Result<Shape, Diagnostic> {
        let missing = || Diagnostic::error(format!("the result has no plane {plane}")).about_clip(0);
        self.settings.outputs.get(plane).copied().ok_or_else(missing)
    }

    pub fn source(&mut self, source: Source, plane: usize) -> Result<Picture, Diagnostic> {
        match source {
            Source::Clip(clip) => Ok(self.plane(Role::Input { clip, plane }, self.input_shape(clip, plane)?)),
            Source::Stage(stage) => {
                let missing = || Diagnostic::error(format!("`{source}` is not the result of an earlier stage"));
                self.stages.get(stage).copied().ok_or_else(missing)
            }
        }
    }

    pub fn output(&mut self, plane: usize) -> Result<Picture, Diagnostic> {
        Ok(self.plane(Role::Output { plane }, self.output_shape(plane)?))
    }

    /// A buffer for a stage that is not the last. Later stages see it after [`Images::publish`].
    pub fn buffer(&self) -> Result<Picture, Diagnostic> {
        let shape = Shape { format: SampleFormat::Float32, ..self.output_shape(0)? };
        Ok(Picture { id: self.module.declare_image(Image { role: Role::Buffer, shape }), shape })
    }

    pub fn publish(&mut self, buffer: Picture) {
        self.stages.push(buffer);
    }

    /// What this pixel of `target` holds if nothing writes it: clip 0's sample, by the store rule.
    pub fn background(&mut self, e: &Emitter<'c>, target: Picture, plane: usize) -> Result<Value<'c>, Diagnostic> {
        let source = self.source(Source::Clip(0), plane)?;
        let sample = source.tap(e, 0, 0, Edge::Clamp);
        // From one integer format to another, no bit is lost on a way through float32.
        Ok(match (source.shape.format.maximum(), target.shape.format.maximum()) {
            (Some(from), Some(to)) if from <= to => sample,
            (Some(_), Some(to)) => e.with_int(Prim::MinUI, sample, to.into()),
            _ => e.to_sample(source.number(e, sample, false), target.shape.format),
        })
    }

    /// Adds a function ahead of `next` that fills `target` with its [`Images::background`].
    pub fn prefill(&mut self, next: Op<'c>, target: Picture, plane: usize) -> Result<(), Diagnostic> {
        let e = Emitter::new(self.builder());
        e.before(next);
        e.enter(e.function(&format!("prefill{}", target.id), Some(target.schedule()), &[], &[]).body());
        let sample = self.background(&e, target, plane)?;
        e.effect(Kernel::Store { image: target.id }, &[sample]);
        e.effect(Flow::Return, &[]);
        Ok(())
    }

    fn plane(&mut self, role: Role, shape: Shape) -> Picture {
        let declare = || Picture { id: self.module.declare_image(Image { role, shape }), shape };
        *self.planes.entry(role).or_insert_with(declare)
    }
}
