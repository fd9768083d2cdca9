//! One picture of an input.

use anyhow::Context;
use mlirexpr_runtime::Clip;

use super::png_metadata::Metadata;
use crate::console::Outcome;

/// The length of a clip whose end is not yet known.
pub(super) const MOST_FRAMES: u32 = i32::MAX as u32;

/// Rows have no padding, and samples are little-endian.
pub struct Frame {
    /// Its input, as if all of that were like this frame.
    pub clip: Clip,
    pub planes: Vec<Vec<u8>>,
    /// As large as plane 0.
    pub(super) alpha: Option<Vec<u8>>,
    /// What followed `FRAME`, if the input is y4m.
    pub(super) y4m_tags: Vec<u8>,
    pub(super) png_metadata: Metadata,
}

impl Frame {
    pub(super) fn new(clip: Clip, planes: Vec<Vec<u8>>, alpha: Option<Vec<u8>>) -> Self {
        Self { clip, planes, alpha, y4m_tags: Vec::new(), png_metadata: Metadata::default() }
    }

    pub fn describe(&self) -> String {
        describe(self.clip, false)
    }
}

pub(super) fn describe(Clip { width, height, format, .. }: Clip, has_alpha: bool) -> String {
    format!("{width}x{height} {format}{}", if has_alpha { " with alpha" } else { "" })
}

/// An empty buffer of this capacity, or an error where a header asks for more memory than there is.
pub(super) fn reserve(bytes: usize) -> Outcome<Vec<u8>> {
    let mut buffer = Vec::new();
    buffer.try_reserve_exact(bytes).ok().with_context(|| format!("there is no memory for {bytes} bytes"))?;
    Ok(buffer)
}
