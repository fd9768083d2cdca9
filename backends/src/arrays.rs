//! The memory of a frame's dynamic arrays.

use mlirexpr_dialects::limits::FRAME_ELEMENTS;

/// Arrays by number. Each is empty until it is resized.
#[derive(Default)]
pub(crate) struct Arrays {
    arrays: Vec<Vec<f32>>,
    /// The elements in all of them.
    total: usize,
}

impl Arrays {
    /// Gives an array `size` elements, of which the new ones are zeros, unless there is no room.
    /// There is memory for one more, so that element 0 of an empty array can be read.
    pub(crate) fn resize(&mut self, index: usize, size: usize) -> Option<&mut Vec<f32>> {
        if self.arrays.len() <= index {
            self.arrays.resize_with(index + 1, Vec::new);
        }
        let array = &mut self.arrays[index];
        let total = (self.total - array.len()).checked_add(size).filter(|&total| total <= FRAME_ELEMENTS.most)?;
        array.try_reserve((size + 1).saturating_sub(array.len())).ok()?;
        array.resize(size + 1, 0.0);
        array.pop();
        // Memory that a shrunk array kept would not count towards the limit.
        if array.capacity() / 4 > size + 1024 {
            array.shrink_to(size + 1);
        }
        self.total = total;
        Some(array)
    }

    pub(crate) fn get(&mut self, index: usize) -> &mut [f32] {
        self.arrays.get_mut(index).map_or(&mut [], Vec::as_mut_slice)
    }

    /// Empties every array. Their memory is kept for the next frame unless there is much of it.
    pub(crate) fn clear(&mut self) {
        const KEPT_ELEMENTS: usize = 1 << 23;
        if self.arrays.iter().map(Vec::capacity).sum::<usize>() > KEPT_ELEMENTS {
            self.arrays.clear();
        }
        self.arrays.iter_mut().for_each(Vec::clear);
        self.total = 0;
    }
}
