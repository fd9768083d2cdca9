//! Chooses where each stage is computed: inside its consumers, a few rows ahead of them, or as a whole plane.
//!
//! Requires: structured `kernel` IR.
//! Ensures: each function's schedule has its [`Place`], and nothing else has changed.
//! Leaves: at the root, a stage that scatters, reduces, may fail, or is read at computed coordinates.
//! A GPU has no rows: its invocations run in no order.
//! Order: before `inline-stages`. The vectoriser builds the rings.

use mlirexpr_dialects::format::{Edge, SampleFormat};
use mlirexpr_dialects::ir::{Module, Op};
use mlirexpr_dialects::ops::{Flow, Image, ImageId, Kernel, Kind, Place, Rate, Role, Schedule};
use mlirexpr_dialects::target::{Cost, Target};
use mlirexpr_dialects::{Diagnostic, Settings};

use crate::analysis::code_size;
use crate::analysis::cost::CostModel;
use crate::analysis::dataflow::Dataflow;
use crate::analysis::range::Ranges;
use crate::analysis::variance::{Contents, Variances};

/// A ring for taps further up or down than this would hold a good part of any plane, and leave the caches.
const FARTHEST_ROW: u32 = 128;
/// Beside a function of this size, one more store and load are nothing, and a larger one would spill.
const LARGEST: usize = 200;
/// A ring of narrow samples costs little, so a stencil on those takes in only a consumer of one or two operators.
/// A larger one may well need wider lanes, and would crowd the rows that the stencil computes at once.
const SMALLEST: usize = 12;

pub fn place_stages(module: &mut Module<'_>, settings: &Settings) -> Result<(), Diagnostic> {
    let functions = module.functions();
    if functions.len() < 2 {
        return Ok(());
    }
    let (model, contents, ranges) =
        (CostModel::new(module, settings.target), Contents::of(module), Ranges::all(module));
    let stage = |(index, &function)| {
        Stage::new(index, function, model.per_pixel(function, &Variances::of(function, &contents), &ranges))
    };
    let stages = functions.iter().enumerate().map(stage).collect();
    let is_gpu = settings.target == Target::Gpu;
    let mut placer = Placer { stages, is_gpu, dataflow: Dataflow::of(module), images: module.images(), model };
    let builder = module.builder();
    // Backwards, because what a place costs depends on where the consumers have gone.
    for (index, &function) in functions.iter().enumerate().rev() {
        let place = placer.place(index);
        if let Kind::Flow(Flow::Function { sym_name, schedule: Some(schedule) }) = function.kind() {
            builder
                .set_attributes(function, Flow::Function { sym_name, schedule: Some(Schedule { place, ..schedule }) });
        }
    }
    Ok(())
}

/// A value of a stage that some loop needs: the loop's function, and the offset from that function's pixel.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Site {
    function: usize,
    offset: Option<(i32, i32, Edge)>,
}

struct Stage<'c> {
    function: Op<'c>,
    /// For each pixel.
    cost: Cost,
    /// Its own size and that of all that is inlined into it.
    size: usize,
    is_stencil: bool,
    /// Where its ops end up.
    sites: Vec<Site>,
    /// The function at the root whose rows drive it.
    root: usize,
}

impl<'c> Stage<'c> {
    fn new(index: usize, function: Op<'c>, cost: Cost) -> Self {
        let ops = function.nested();
        Self {
            function,
            cost,
            size: ops.iter().copied().map(code_size::weight).sum(),
            is_stencil: ops
                .iter()
                .any(|op| matches!(op.kind(), Kind::Kernel(Kernel::Tap { dx, dy, .. }) if (dx, dy) != (0, 0))),
            sites: vec![Site { function: index, offset: None }],
            root: index,
        }
    }
}

struct Placer<'c> {
    stages: Vec<Stage<'c>>,
    is_gpu: bool,
    dataflow: Dataflow<'c>,
    images: Vec<Image>,
    model: CostModel,
}

impl Placer<'_> {
    fn place(&mut self, index: usize) -> Place {
        let Some(buffer) = self.private_buffer(index) else { return Place::Root };
        let Some(sites) = self.sites(index, buffer) else { return Place::Root };
        if self.can_inline(index, buffer, &sites) && self.gains_by_inlining(index, buffer, &sites) {
            let Stage { size, is_stencil, .. } = self.stages[index];
            for site in &sites {
                self.stages[site.function].size += size;
                self.stages[site.function].is_stencil |= is_stencil;
            }
            self.stages[index].sites = sites;
            return Place::Inline;
        }
        let mut roots = sites.iter().map(|site| self.stages[site.function].root);
        let is_near = |site: &Site| site.offset.is_none_or(|(_, dy, _)| dy.unsigned_abs() <= FARTHEST_ROW);
        match roots.next() {
            Some(root) if !self.is_gpu && roots.all(|other| other == root) && sites.iter().all(is_near) => {
                self.stages[index].root = root;
                Place::Rows
            }
            _ => Place::Root,
        }
    }

    /// The buffer of a stage that does nothing but fill it, pixel by pixel. Only such a stage may move.
    fn private_buffer(&self, index: usize) -> Option<ImageId> {
        let function = self.stages[index].function;
        let &[image] = self.dataflow.results(index) else { return None };
        let has_effect = |op: &Op<'_>| {
            matches!(op.kind(), Kind::Kernel(Kernel::Scatter { .. } | Kernel::Reduce { .. } | Kernel::FailIf { .. }))
        };
        let is_private = function.schedule().rate == Rate::Frame
            && self.images[image].role == Role::Buffer
            && self.dataflow.writes(image).iter().all(|write| write.function == index)
            && !function.nested().iter().any(has_effect);
        is_private.then_some(image)
    }

    /// Where a buffer's samples are needed, unless that is known only at run time.
    fn sites(&self, index: usize, buffer: ImageId) -> Option<Vec<Site>> {
        let extent = |stage: &Stage<'_>| (stage.function.schedule().width, stage.function.schedule().height);
        let mut sites = Vec::new();
        for read in self.dataflow.reads(buffer) {
            let Kind::Kernel(Kernel::Tap { dx, dy, edge, .. }) = read.op.kind() else { return None };
            let consumer = &self.stages[read.function];
            if extent(consumer) != extent(&self.stages[index]) {
                return None;
            }
            // A consumer that is inlined at an offset has none of its own.
            let offset = ((dx, dy) != (0, 0)).then_some((dx, dy, edge));
            sites.extend(consumer.sites.iter().map(|site| Site { offset: site.offset.or(offset), ..*site }));
        }
        sites.sort_unstable();
        sites.dedup();
        Some(sites)
    }

    fn can_inline(&self, index: usize, buffer: ImageId, sites: &[Site]) -> bool {
        let function = self.stages[index].function;
        let &[store] = self.dataflow.writes(buffer) else { return false };
        // At an offset, the edge rule moves the pixel. Only taps of the pixel itself move with it.
        let is_moved = sites.iter().any(|site| site.offset.is_some());
        let can_move = |op: &Op<'_>| match op.kind() {
            Kind::Kernel(Kernel::Tap { dx, dy, .. }) => !is_moved || (dx, dy) == (0, 0),
            Kind::Kernel(Kernel::Column | Kernel::Row) => !is_moved,
            // Each function has arrays of its own.
            Kind::Kernel(Kernel::Allocate { .. } | Kernel::Resize { .. }) => false,
            // A driver may ration the turns of all loops of a shader together.
            Kind::Flow(Flow::While) => !self.is_gpu,
            _ => true,
        };
        // It is the store that rounds to float16.
        self.images[buffer].shape.format != SampleFormat::Float16
            && store.op.block() == function.body()
            && function.nested().iter().all(can_move)
    }

    fn gains_by_inlining(&self, index: usize, buffer: ImageId, sites: &[Site]) -> bool {
        let stage = &self.stages[index];
        if self.is_gpu && sites.len() == 1 {
            // Nothing is computed twice, and a dispatch and a trip through the device's memory are saved.
            return true;
        }
        let is_narrow = self.images[buffer].shape.format.bytes() < 4;
        let fits = |site: &Site| {
            let consumer = &self.stages[site.function];
            // Two stencils in one function would lose what `share-taps` and `jam-rows` do for each.
            let keeps_its_shape = !consumer.is_stencil && (!is_narrow || consumer.size <= SMALLEST);
            consumer.size + stage.size * sites.len() <= LARGEST && (!stage.is_stencil || keeps_its_shape)
        };
        // The stage's cost counts its store, which goes. Each copy of the rest takes the place of a tap.
        let (count, tap) = (sites.len() as f64, self.model.tap(0));
        sites.iter().all(fits) && (stage.cost - tap) * count < stage.cost + self.model.sweep() + tap * count
    }
}
