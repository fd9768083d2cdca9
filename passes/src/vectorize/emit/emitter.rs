//! Translates one `kernel` function, op by op. The other files add the ops that need thought.

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::{Block, Bounds, Builder, Cursor, Op, Scalar, Type, Value, Values};
use mlirexpr_dialects::ops::{Argument, Flow, Kernel, Kind, Prim, Symbol};
use rustc_hash::FxHashMap;

use super::arrays::Array;
use super::borders::Line;
use super::caches::Caching;
use super::conversions;
use super::gathers::Neighbours;
use super::host::{Addressing, Host};
use super::loads::Cache;
use crate::analysis::variance::{Variance, Variances};
use crate::vectorize::plan::lanes;

/// The rows that a function runs on: the last, and how many it computes each time.
#[derive(Clone, Copy)]
pub struct Rows {
    pub last: u32,
    pub step: u32,
}

pub struct Emitter<'h, 'a, 'c> {
    pub host: &'h mut Host<'a, 'c>,
    pub builder: &'a Builder<'c>,
    pub variances: Variances<'c>,
    source: Block<'c>,
    pub width: u32,
    pub rows: Rows,
    pub lanes: u32,

    /// The place ahead of the loops over the columns.
    pub row_prologue: Cursor<'c>,
    /// The `i32` row, and the `i64` column of the first lane.
    pub row: Value<'c>,
    pub column: Value<'c>,
    /// The lanes that are running, unless all are. Wherever there is an effect, at least one is.
    pub mask: Option<Value<'c>>,

    /// What stands for each value of the source: a vector if it varies with the column, and else a scalar.
    values: FxHashMap<Value<'c>, Value<'c>>,
    broadcasts: FxHashMap<Value<'c>, Value<'c>>,
    /// The address of each line, and for some the pointer that replaces it in this segment.
    pub lines: FxHashMap<Line, Value<'c>>,
    pub pointers: FxHashMap<Line, Value<'c>>,
    pub arrays: FxHashMap<Symbol, Array<'c>>,
    pub cache: Cache<'c>,
    pub caching: Caching<'c>,
    pub neighbours: Neighbours<'c>,
}

impl<'h, 'a, 'c> Emitter<'h, 'a, 'c> {
    /// Builds what computes one row of `kernel`.
    pub fn sweep(host: &'h mut Host<'a, 'c>, kernel: Op<'c>, row: Value<'c>, rows: Rows) -> Result<(), Diagnostic> {
        let ops = kernel.nested();
        if let Some(op) = ops.iter().find(|op| !is_supported(&op.kind())) {
            return Err(Diagnostic::error(format!("`{}` cannot be vectorised", op.name())).at(op.location()));
        }
        let builder = host.builder;
        let variances = Variances::of(kernel, host.contents);
        let mut emitter = Self {
            builder,
            lanes: lanes::choose(kernel, &variances, host),
            caching: Caching::of(kernel, &ops, host),
            variances,
            neighbours: Neighbours::of(&ops, host.ranges),
            host,
            source: kernel.body(),
            width: kernel.schedule().width,
            rows,
            row_prologue: builder.cursor(),
            row,
            column: builder.index(0),
            mask: None,
            values: FxHashMap::default(),
            broadcasts: FxHashMap::default(),
            lines: FxHashMap::default(),
            pointers: FxHashMap::default(),
            arrays: FxHashMap::default(),
            cache: Cache::default(),
        };
        emitter.place_arrays(&ops);
        emitter.sweep_columns(&ops, |emitter| {
            emitter.prefetch(&ops);
            emitter.block(kernel.body());
            emitter.stream();
        });
        Ok(())
    }

    /// Translates all of a block but its terminator.
    pub fn block(&mut self, block: Block<'c>) {
        for op in block.ops() {
            self.builder.locate(op.location());
            match op.kind() {
                Kind::Flow(Flow::Return | Flow::Yield | Flow::Condition) => {}
                Kind::Flow(Flow::If) => self.branch(op),
                Kind::Flow(Flow::While) => self.repeat(op),
                Kind::Kernel(kernel) if op.results().is_empty() => self.effect(kernel, &op.operands()),
                kind => {
                    let result = op.result();
                    let value = self.builder.at(self.place(self.variances.get(result)), || self.compute(kind, op));
                    self.values.insert(result, value);
                }
            }
        }
    }

    fn compute(&mut self, kind: Kind, op: Op<'c>) -> Value<'c> {
        let (builder, result) = (self.builder, op.result());
        match kind {
            Kind::Constant(bits) => builder.constant(result.ty(), bits),
            Kind::Prim(prim) => {
                let lanes = self.ty(result).lanes;
                let operands: Values<'c> =
                    op.operands().into_iter().map(|operand| self.widened(operand, lanes)).collect();
                self.prim(prim, op, &operands)
            }
            Kind::Kernel(Kernel::Column) => self.columns(0),
            Kind::Kernel(Kernel::Row) => self.row,
            Kind::Kernel(Kernel::Frame { .. }) => {
                builder.resize(self.host.argument(Argument::FrameNumber), Scalar::I32, false)
            }
            Kind::Kernel(Kernel::Tap { image, dx, dy, edge }) => self.tap(result, Line { image, dy, edge }, dx),
            Kind::Kernel(Kernel::Load { image, edge }) => self.load(op, image, edge),
            Kind::Kernel(Kernel::Property { clip, name }) => self.property(clip, &name),
            Kind::Kernel(Kernel::HasProperty { clip, name }) => self.has_property(clip, &name),
            Kind::Kernel(Kernel::Element { array }) => self.element(&array, op.operand(0)),
            Kind::Kernel(Kernel::Length { array }) => self.length(&array),
            Kind::Kernel(Kernel::Resize { array }) => self.resize(&array, op.operand(0)),
            // Poison: zero is as good as any value, and safe as an index.
            _ => builder.constant(result.ty(), 0),
        }
    }

    /// Builds `op` again on other operands, which all have the same number of lanes.
    pub fn prim(&self, prim: Prim, op: Op<'c>, operands: &[Value<'c>]) -> Value<'c> {
        match prim {
            Prim::ToInt => conversions::to_int(self.builder, operands[0], self.host.ranges.get(op.operand(0))),
            Prim::Quantize { bits } => {
                conversions::quantize(self.builder, operands[0], bits, self.host.ranges.get(op.operand(0)))
            }
            _ => self.builder.value(prim, operands, operands[0].ty().of(op.result().scalar())),
        }
    }

    /// The `i32` column of each lane, plus `dx`.
    pub fn columns(&self, dx: i32) -> Value<'c> {
        let builder = self.builder;
        let first = builder.offset(builder.resize(self.column, Scalar::I32, false), dx.into());
        match self.lanes {
            1 => first,
            lanes => builder.prim(Prim::AddI, &[builder.broadcast(first, lanes), builder.iota(lanes)]),
        }
    }

    /// The outermost place where a value of this variance can be computed. Nothing that is hoisted can trap.
    pub fn place(&self, variance: Variance) -> Cursor<'c> {
        if variance.is_per_frame() {
            self.host.prologue()
        } else if variance.has(Variance::COLUMN | Variance::PATH) {
            self.builder.cursor()
        } else {
            self.row_prologue
        }
    }

    pub fn is_hoisted(&self, source: Value<'c>) -> bool {
        !self.variances.get(source).has(Variance::COLUMN | Variance::PATH)
    }

    pub fn is_vector(&self, source: Value<'c>) -> bool {
        self.lanes > 1 && self.variances.get(source).has(Variance::COLUMN)
    }

    /// The type of what stands for `source`.
    pub fn ty(&self, source: Value<'c>) -> Type {
        source.scalar().lanes(if self.is_vector(source) { self.lanes } else { 1 })
    }

    pub fn get(&self, source: Value<'c>) -> Value<'c> {
        self.values[&source]
    }

    pub fn define(&mut self, sources: &[Value<'c>], values: &[Value<'c>]) {
        self.values.extend(sources.iter().copied().zip(values.iter().copied()));
    }

    /// What stands for `source`, broadcast if it has fewer than `lanes`.
    pub fn widened(&mut self, source: Value<'c>, lanes: u32) -> Value<'c> {
        let (builder, value) = (self.builder, self.get(source));
        if lanes == 1 || !self.is_hoisted(source) {
            return builder.broadcast(value, lanes);
        }
        let place = self.place(self.variances.get(source));
        *self.broadcasts.entry(source).or_insert_with(|| builder.at(place, || builder.broadcast(value, lanes)))
    }

    /// Bounds of a coordinate that memory may be trusted to.
    ///
    /// Ranges hold for the pixels that compute a value. Inside a branch or a loop, idle lanes and hoisted
    /// code compute it too, and may stray.
    pub fn bounds(&self, source: Value<'c>) -> Bounds {
        let is_exact = source.block() == self.source || (self.mask.is_none() && !self.is_hoisted(source));
        if is_exact { self.bounds_where_used(source) } else { Bounds::ANY }
    }

    /// Bounds of a coordinate in the lanes that matter.
    pub fn bounds_where_used(&self, source: Value<'c>) -> Bounds {
        let ranges = self.host.ranges;
        if source.scalar() == Scalar::I32 {
            let (low, high) = ranges.signed(source).into_inner();
            return Bounds { low, high };
        }
        let (low, high) = ranges.unsigned(source).into_inner();
        Bounds { low: low as i64, high: high as i64 }
    }
}

fn is_supported(kind: &Kind) -> bool {
    match kind {
        Kind::Prim(prim) => !matches!(prim, Prim::Math { .. } | Prim::RemF | Prim::Round),
        Kind::Flow(flow) => !matches!(flow, Flow::Jump | Flow::Branch | Flow::Function { .. }),
        Kind::Kernel(kernel) => !matches!(kernel, Kernel::Sort | Kernel::ArgSort | Kernel::Image { .. }),
        kind => matches!(kind, Kind::Constant(_)),
    }
}
