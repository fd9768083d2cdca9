//! The planes that a program reads and writes. Each is declared when it is first used.

use mlirexpr_dialects::format::{Axis, Edge, SampleFormat, Shape};
use mlirexpr_dialects::ir::{Builder, Module, Op, Scalar, Value};
use mlirexpr_dialects::ops::{Flow, Image, ImageId, Input, Kernel, Prim, Rate, Role, Schedule, Source};
use mlirexpr_dialects::{Diagnostic, Settings, limits};
use rustc_hash::FxHashMap;

use super::constants::Described;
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

    /// The sample at an offset from the one that covers this pixel of `own`, which may have another size.
    pub fn covering<'c>(
        self,
        builder: &Builder<'c>,
        own: Shape,
        [dx, dy]: [i32; 2],
        edge: Edge,
    ) -> Result<Value<'c>, Diagnostic> {
        if (own.width, own.height) == (self.shape.width, self.shape.height) {
            return Ok(self.tap(builder, dx, dy, edge));
        }
        let coordinate = |axis, position: Kernel, offset: i32| {
            let size = self.shape.extent(axis);
            let covering = rescale(builder, builder.value(position, &[], Scalar::I32), own.extent(axis), size)?;
            Ok(builder.offset(covering, edge.shortest_offset(offset.into(), size).into()))
        };
        let place: Result<Vec<_>, Diagnostic> =
            [coordinate(Axis::X, Kernel::Column, dx), coordinate(Axis::Y, Kernel::Row, dy)].into_iter().collect();
        Ok(builder.value(Kernel::Load { image: self.id, edge }, &place?, self.shape.format.loaded_as()))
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
}

/// One run for each pixel of a plane.
pub fn schedule(shape: Shape) -> Schedule {
    Schedule::new(Rate::Frame, shape.width, shape.height)
}

/// `position * to / from`, rounded down, for a position below `from`.
fn rescale<'c>(builder: &Builder<'c>, position: Value<'c>, from: u32, to: u32) -> Result<Value<'c>, Diagnostic> {
    let ratio = from.max(to) / from.min(to);
    if from == to {
        Ok(position)
    } else if ratio.is_power_of_two() && ratio * from.min(to) == from.max(to) {
        Ok(builder.with_int(if to < from { Prim::ShrUI } else { Prim::ShlI }, position, ratio.ilog2().into()))
    } else if from.checked_mul(to).is_some_and(|product| product < 1 << 31) {
        Ok(builder.with_int(Prim::DivUI, builder.with_int(Prim::MulI, position, to.into()), from.into()))
    } else {
        Err(Diagnostic::error(format!("a plane of {from} samples cannot be laid over one of {to}"))
            .help("crop the clip to a multiple of its subsampling"))
    }
}

pub struct Images<'m, 'c> {
    module: &'m Module<'c>,
    settings: &'m Settings,
    planes: FxHashMap<Role, Picture>,
    /// What each stage so far has computed, unless it only measures.
    stages: Vec<Option<Picture>>,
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
            [] => Diagnostic::error(format!("clip {clip} does not have this plane"))
                .about_clip(clip)
                .help("a clip with fewer planes than the result is read by naming one, as in `y^0` or `plane($y, 0)`"),
            _ => no_plane(clip, plane),
        })
    }

    /// The shape of any plane of a clip, whichever is being computed.
    pub fn named_shape(&self, clip: usize, plane: usize) -> Result<Shape, Diagnostic> {
        self.clip(clip)?;
        let shape = self.settings.planes.get(clip).and_then(|planes| planes.get(plane));
        shape.copied().ok_or_else(|| no_plane(clip, plane))
    }

    pub fn described(&self, clip: usize) -> Result<Described, Diagnostic> {
        let format = self.named_shape(clip, 0)?.format;
        let family = self.settings.families.get(clip).ok_or_else(|| no_plane(clip, 0))?;
        Ok(Described { clip, format, family: *family, is_chroma: self.settings.is_chroma })
    }

    pub fn output_shape(&self, plane: usize) -> Result<Shape, Diagnostic> {
        let missing = || Diagnostic::error(format!("the result has no plane {plane}")).about_clip(0);
        self.settings.outputs.get(plane).copied().ok_or_else(missing)
    }

    /// A plane of `source`, `dt` frames after the current one.
    pub fn source(&mut self, source: Source, plane: usize, dt: i32) -> Result<Picture, Diagnostic> {
        limits::FRAME_OFFSET.check(dt.unsigned_abs() as usize)?;
        match source {
            Source::Clip(clip) => {
                Ok(self.plane(Role::Input(Input { dt, ..Input::new(clip, plane) }), self.input_shape(clip, plane)?))
            }
            Source::Plane { clip, plane } => {
                Ok(self.plane(Role::Input(Input { clip, plane, is_named: true, dt }), self.named_shape(clip, plane)?))
            }
            Source::Stage(_) if dt != 0 => {
                Err(Diagnostic::error(format!("`{source}` is a stage's result, and has no other frames"))
                    .help("compute it in a filter of its own, and read that clip"))
            }
            Source::Stage(stage) => {
                let missing = || Diagnostic::error(format!("`{source}` is not the result of an earlier stage"));
                self.stages.get(stage).copied().flatten().ok_or_else(missing)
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

    pub fn publish(&mut self, buffer: Option<Picture>) {
        self.stages.push(buffer);
    }

    /// What this pixel of `target` holds if nothing writes it: clip 0's sample, by the store rule.
    pub fn background(&mut self, e: &Emitter<'c>, target: Picture, plane: usize) -> Result<Value<'c>, Diagnostic> {
        // A gray clip stands behind every plane of a result that has three.
        let source = if self.clip(0)?.is_empty() { Source::Plane { clip: 0, plane: 0 } } else { Source::Clip(0) };
        let source = self.source(source, plane, 0)?;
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
        e.enter(e.function(&format!("prefill{}", target.id), Some(schedule(target.shape)), &[], &[]).body());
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

fn no_plane(clip: usize, plane: usize) -> Diagnostic {
    Diagnostic::error(format!("clip {clip} has no plane {plane}")).about_clip(clip)
}
