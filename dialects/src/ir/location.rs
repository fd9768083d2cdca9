//! Source spans as MLIR locations.

use super::{Context, text};
use crate::diagnostic::Place;
use crate::source::{FileId, Position, Span};

/// Where an op came from.
#[derive(Clone, Copy, Debug)]
pub struct Location<'c>(pub(super) melior::ir::Location<'c>);

impl<'c> Location<'c> {
    pub fn new(context: &'c Context, span: Span) -> Self {
        Self(melior::ir::Location::file_line_col_range(
            context.mlir(),
            &span.file.location_name(),
            span.start.line as usize,
            span.start.column as usize,
            span.end.line as usize,
            span.end.column as usize,
        ))
    }

    pub fn unknown(context: &'c Context) -> Self {
        Self(melior::ir::Location::unknown(context.mlir()))
    }

    /// This place, as reached through the macro use or the call at `site`.
    pub fn expanded_from(self, site: Self) -> Self {
        Self(melior::ir::Location::call_site(self.0, site.0))
    }
}

impl Place for Location<'_> {
    fn spans(&self) -> Vec<Span> {
        let mut spans = Vec::new();
        let mut pending = vec![self.0];
        while let Some(location) = pending.pop() {
            if location.is_call_site() {
                pending.extend([location.call_site_caller(), location.call_site_callee()]);
            } else if location.is_file_line_col_range() {
                spans.extend(span_of(location));
            }
        }
        spans
    }
}

fn span_of(location: melior::ir::Location<'_>) -> Option<Span> {
    let position = |line: usize, column: usize| Position { line: line as u32, column: column as u32 };
    Some(Span {
        file: FileId::from_location_name(text::of_identifier(location.file_line_col_range_filename())?)?,
        start: position(location.file_line_col_range_start_line(), location.file_line_col_range_start_column()),
        end: position(location.file_line_col_range_end_line(), location.file_line_col_range_end_column()),
    })
}
