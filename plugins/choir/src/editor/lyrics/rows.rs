//! Finds where a text field has drawn each character.

use std::ops::Range;
use std::sync::Arc;

use descant_ui::egui::epaint::text::CharIndex;
use descant_ui::egui::{Galley, Pos2, Rangef, Rect};

/// The top and the bottom of a mark, below the top of its row: round the letters, with room for an underline.
const MARK_Y: [f32; 2] = [2.0, 23.0];
/// So that a character with no width can be marked.
const MIN_MARK_WIDTH: f32 = 4.0;

pub(super) struct Rows {
    galley: Arc<Galley>,
    origin: Pos2,
    /// The index of each row's first character, and last the number of characters.
    starts: Vec<usize>,
}

impl Rows {
    pub(super) fn new(galley: Arc<Galley>, origin: Pos2) -> Self {
        let ends = galley.rows.iter().scan(0, |end, row| {
            *end += row.char_count_including_newline().0;
            Some(*end)
        });
        Self { starts: std::iter::once(0).chain(ends).collect(), galley, origin }
    }

    /// The characters of the rows that reach into a band of the screen.
    pub(super) fn characters_in(&self, band: Rangef) -> Range<usize> {
        let (rows, top) = (&self.galley.rows, self.origin.y);
        let first = rows.partition_point(|row| top + row.max_y() < band.min);
        self.starts[first]..self.starts[rows.partition_point(|row| top + row.min_y() < band.max)]
    }

    /// The place of some characters on each row that they are on.
    pub(super) fn places(&self, span: &Range<usize>) -> impl Iterator<Item = Rect> {
        let first = self.starts.partition_point(|start| *start <= span.start) - 1;
        let rows = self.galley.rows.iter().zip(&self.starts).skip(first);
        rows.take_while(|(_, start)| **start < span.end).map(|(row, start)| {
            let corner = self.origin + row.pos.to_vec2();
            let x = |character: usize| corner.x + row.x_offset(CharIndex(character.saturating_sub(*start)));
            let (left, right) = (x(span.start), x(span.end));
            Rect::from_x_y_ranges(
                left..=right.max(left + MIN_MARK_WIDTH),
                corner.y + MARK_Y[0]..=corner.y + MARK_Y[1],
            )
        })
    }
}
