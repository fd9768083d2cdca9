//! Reads the taps of a stage: from a window in shared memory, from words that the lanes share, or one by one.

use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::{Bounds, Scalar, Value};
use mlirexpr_dialects::ops::{ImageId, Prim};
use rustc_hash::FxHashMap;

use super::capabilities::{INVOCATIONS, WORKGROUP};
use super::plan::Window;
use super::samples::{Point, Samples};
use super::shader::{Shader, SharedArray};

/// A read at an offset from the invocation's first pixel, which counts samples or words.
type Key = (ImageId, [i64; 2], Edge);

pub struct Taps<'a, 'c> {
    shader: &'a Shader<'c>,
    /// The invocation's first pixel.
    pixel: Point<'c>,
    lanes: u32,
    /// Each with its array, and the index in it from which this invocation's taps count.
    windows: Vec<(Window, SharedArray<'c>, Value<'c>)>,
    /// What has been read so far, for later lanes to use again.
    samples: FxHashMap<Key, Value<'c>>,
    words: FxHashMap<Key, Value<'c>>,
}

impl<'a, 'c> Taps<'a, 'c> {
    pub fn new(shader: &'a Shader<'c>, pixel: Point<'c>, lanes: u32) -> Self {
        Self { shader, pixel, lanes, windows: Vec::new(), samples: FxHashMap::default(), words: FxHashMap::default() }
    }

    /// Builds this invocation's share of the copy, with the edge rule applied. A barrier must follow.
    ///
    /// A row holds the columns of lane 0 first, then those of lane 1, and so on. Neighbouring invocations then tap
    /// neighbouring words, which lie in different banks of the memory.
    pub fn fill(&mut self, window: Window, image: &Samples<'_, 'c>) {
        let (shader, lanes) = (self.shader, i64::from(self.lanes));
        let (array, [column, row]) =
            (shader.shared_array(image.scalar(), window.turns() * INVOCATIONS), shader.place_in_workgroup());
        let add = |a, b| shader.prim(Prim::AddI, &[a, b]);
        let split = |value, by: i64| [Prim::DivUI, Prim::RemUI].map(|prim| shader.with_int(prim, value, by));
        let origin = [
            shader.prim(Prim::SubI, &[self.pixel[0], shader.with_int(Prim::MulI, column, lanes)]),
            shader.prim(Prim::SubI, &[self.pixel[1], row]),
        ];
        let own = add(shader.with_int(Prim::MulI, row, WORKGROUP[0].into()), column);
        // The last turn may run over into further rows, which nothing reads.
        let extent = [window.columns, (window.turns() * INVOCATIONS).div_ceil(window.columns)];
        for turn in 0..window.turns() {
            let index = shader.offset(own, (turn * INVOCATIONS).into());
            let [y, in_row] = split(index, window.columns.into());
            let [lane, step] = split(in_row, i64::from(window.columns) / lanes);
            let inside = [add(shader.with_int(Prim::MulI, step, lanes), lane), y];
            let point = [0, 1].map(|axis| {
                let (low, size) = (i64::from(window.corner[axis]), image.size(axis));
                let bounds = Bounds { low, high: low + size + i64::from(extent[axis]) };
                bounds.resolve(shader, shader.offset(add(origin[axis], inside[axis]), low), window.edge, size as u32)
            });
            shader.store(shader.in_shared(array, index), image.load(point));
        }
        self.windows.push((window, array, add(shader.with_int(Prim::MulI, row, window.columns.into()), column)));
    }

    /// The sample at an offset from the pixel of `lane`. With several lanes, the cursor must be outside all branches.
    pub fn read(
        &mut self,
        id: ImageId,
        image: &Samples<'_, 'c>,
        lane: u32,
        [dx, dy]: [i32; 2],
        edge: Edge,
    ) -> Value<'c> {
        let offset = [i64::from(dx) + i64::from(lane), dy.into()];
        if let Some(&known) = self.samples.get(&(id, offset, edge)) {
            return known;
        }
        let (shader, per_word) = (self.shader, i64::from(image.per_word()));
        let window = self.windows.iter().find(|(window, ..)| (window.image, window.edge) == (id, edge));
        // These two rules move whole words as they move samples, if the row ends with a word.
        let edge_keeps_words = edge != Edge::Reflect && image.size(0) % per_word == 0;
        let sample = if let Some(&(window, array, first)) = window.filter(|_| Window::is_in_reach(dx, dy)) {
            let [x, y] = [0, 1].map(|axis| offset[axis] - i64::from(window.corner[axis]));
            let (columns, lanes) = (i64::from(window.columns), i64::from(self.lanes));
            let distance = y * columns + x % lanes * (columns / lanes) + x / lanes;
            shader.load(shader.in_shared(array, shader.offset(first, distance)))
        } else if per_word > 1 && i64::from(self.lanes) >= per_word && edge_keeps_words {
            self.in_shared_word(id, image, offset, edge)
        } else {
            image.load([0, 1].map(|axis| moved(shader, self.pixel[axis], offset[axis], edge, image.size(axis))))
        };
        if self.lanes > 1 {
            self.samples.insert((id, offset, edge), sample);
        }
        sample
    }

    /// The invocation's first pixel starts a word, so it is known which taps lie in the same one.
    fn in_shared_word(&mut self, id: ImageId, image: &Samples<'_, 'c>, [dx, dy]: [i64; 2], edge: Edge) -> Value<'c> {
        let (shader, per_word, [x, y]) = (self.shader, i64::from(image.per_word()), self.pixel);
        let words = dx.div_euclid(per_word);
        let word = *self.words.entry((id, [words, dy], edge)).or_insert_with(|| {
            let across = moved(shader, image.word_in_row(x), words, edge, image.size(0) / per_word);
            shader.load(image.word([across, moved(shader, y, dy, edge, image.size(1))]))
        });
        let column = if words == 0 { shader.int(Scalar::I32, dx) } else { moved(shader, x, dx, edge, image.size(0)) };
        image.extract(word, column)
    }
}

/// A coordinate that is inside `0..size`, after an offset and the edge rule.
fn moved<'c>(shader: &Shader<'c>, coordinate: Value<'c>, offset: i64, edge: Edge, size: i64) -> Value<'c> {
    let offset = i64::from(edge.shortest_offset(offset, size as u32));
    let bounds = Bounds { low: offset, high: offset + size - 1 };
    bounds.resolve(shader, shader.offset(coordinate, offset), edge, size as u32)
}
