//! Decides the shape of a stage: the pixels of each invocation, the taps that a workgroup shares, and the dispatches.
//!
//! Neighbouring invocations always work on neighbouring pixels of a row, so their accesses coalesce.

use std::collections::{BTreeMap, BTreeSet};

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::Op;
use mlirexpr_dialects::ops::{Flow, Image, ImageId, Kernel, Kind, Rate, Schedule};

use super::array_layout::Arrays;
use super::capabilities::{Capabilities, INVOCATIONS, WINDOW_WORDS, WORKGROUP};

/// The memory for the large arrays of the pixels that are computed at one time.
const ARRAY_BYTES: u32 = 64 << 20;
/// A stage of more ops than this is bound by its arithmetic, and a copy for each lane would only be slow to compile.
const MOST_COPIED: usize = 256;
/// A device's first cache serves a few taps as well as shared memory does, and needs no barrier.
const FEWEST_SHARED_TAPS: usize = 13;
/// A window reaches no further from its pixels than this.
const FURTHEST_SHARED_TAP: u32 = 32;

/// How one stage runs.
pub struct Plan {
    size: [u32; 2],
    /// The pixels of a row that one invocation computes. If there are several, they fill one word of the result.
    pub lanes: u32,
    /// The most columns and rows of one dispatch.
    pub tile: [u32; 2],
    pub arrays: Arrays,
    pub windows: Vec<Window>,
}

/// The part of an image that a workgroup taps, which it first copies to shared memory.
#[derive(Clone, Copy)]
pub struct Window {
    pub image: ImageId,
    pub edge: Edge,
    /// Its first sample's offset from the workgroup's first pixel.
    pub corner: [i32; 2],
    /// A multiple of the lanes.
    pub columns: u32,
    pub rows: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Dispatch {
    /// The push constants: the left, top, width and height of the pixels to compute.
    pub constants: [u32; 4],
    pub workgroups: [u32; 2],
}

impl Dispatch {
    pub const CONSTANT_BYTES: u32 = size_of::<[u32; 4]>() as u32;
}

impl Plan {
    pub fn of(function: Op<'_>, images: &[Image], capabilities: Capabilities) -> Result<Self, Diagnostic> {
        let size = match function.kind() {
            Kind::Flow(Flow::Function { schedule: Some(Schedule { rate, width, height, .. }), .. })
                if rate != Rate::Row && width > 0 && height > 0 && function.blocks().len() == 1 =>
            {
                [width, height]
            }
            _ => return Err(Diagnostic::error("SPIR-V needs structured functions that run over a plane").at(function)),
        };
        let (arrays, lanes) = (Arrays::of(function), lanes(function, images));
        let pixels = match arrays.spilled {
            0 => u32::MAX,
            elements => (ARRAY_BYTES.min(capabilities.buffer_bytes) / 4 / elements).max(1),
        };
        let group = [WORKGROUP[0] * lanes, WORKGROUP[1]];
        let side = |axis: usize| size[axis].min(capabilities.workgroups.max(1).saturating_mul(group[axis]));
        let width = side(0).min(pixels);
        Ok(Self { size, lanes, tile: [width, side(1).min(pixels / width)], arrays, windows: windows(function, lanes) })
    }

    pub fn array_bytes(&self) -> u64 {
        4 * u64::from(self.arrays.spilled) * u64::from(self.tile[0]) * u64::from(self.tile[1])
    }

    pub fn dispatches(&self) -> Vec<Dispatch> {
        let spans = |axis: usize| {
            let (size, tile) = (self.size[axis], self.tile[axis]);
            (0..size).step_by(tile as usize).map(move |start| (start, tile.min(size - start)))
        };
        let dispatch = |(x, width): (u32, u32), (y, height): (u32, u32)| Dispatch {
            constants: [x, y, width, height],
            workgroups: [width.div_ceil(WORKGROUP[0] * self.lanes), height.div_ceil(WORKGROUP[1])],
        };
        spans(1).flat_map(|rows| spans(0).map(move |columns| dispatch(columns, rows))).collect()
    }
}

impl Window {
    /// The samples that each invocation copies.
    pub fn turns(&self) -> u32 {
        (self.columns * self.rows).div_ceil(INVOCATIONS)
    }

    /// Whether a tap of this image and edge rule is one of those that a window may serve.
    pub fn is_in_reach(dx: i32, dy: i32) -> bool {
        dx.unsigned_abs().max(dy.unsigned_abs()) <= FURTHEST_SHARED_TAP
    }
}

/// The last lanes of a row may lie beyond its end, so the stage must have no effect but one store for every pixel.
fn lanes(function: Op<'_>, images: &[Image]) -> u32 {
    let (ops, mut stored) = (function.nested(), Vec::new());
    for op in &ops {
        match op.kind() {
            Kind::Kernel(Kernel::Store { image }) if op.block() == function.body() => stored.push(image),
            Kind::Kernel(Kernel::Store { .. } | Kernel::Scatter { .. } | Kernel::FailIf { .. })
            | Kind::Kernel(Kernel::Allocate { .. })
            | Kind::Flow(Flow::While) => return 1,
            _ => {}
        }
    }
    match stored[..] {
        [id] if ops.len() <= MOST_COPIED => images.get(id).map_or(1, |image| 4 / image.shape.format.bytes() as u32),
        _ => 1,
    }
}

fn windows(function: Op<'_>, lanes: u32) -> Vec<Window> {
    let mut taps: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for op in function.nested() {
        if let Kind::Kernel(Kernel::Tap { image, dx, dy, edge }) = op.kind()
            && Window::is_in_reach(dx, dy)
        {
            taps.entry((image, edge)).or_default().insert([dx, dy]);
        }
    }
    let (mut windows, mut free) = (Vec::new(), WINDOW_WORDS);
    for ((image, edge), offsets) in taps {
        let along = |axis: usize| offsets.iter().map(move |offset| offset[axis]);
        let corner = [0, 1].map(|axis| along(axis).min().unwrap_or(0));
        let [across, down] = [0, 1].map(|axis| along(axis).max().unwrap_or(0).abs_diff(corner[axis]));
        let columns = (WORKGROUP[0] * lanes + across).next_multiple_of(lanes);
        let window = Window { image, edge, corner, columns, rows: WORKGROUP[1] + down };
        // Taps that lie far apart would copy more than they save.
        let halves_the_reads = 2 * window.turns() as usize <= offsets.len() * lanes as usize;
        if offsets.len() >= FEWEST_SHARED_TAPS && halves_the_reads && window.turns() * INVOCATIONS <= free {
            free -= window.turns() * INVOCATIONS;
            windows.push(window);
        }
    }
    windows
}
