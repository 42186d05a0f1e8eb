//! The changes of value that are due within one block.

use std::cmp::Reverse;

use crate::params::HostParams;

const CAPACITY: usize = 16_384;
/// Room that is kept for the last point of each parameter, so that a flood still ends on the right values.
const RESERVE: usize = 256;

struct Change {
    frame: u32,
    /// Keeps the host's order within a frame, because a stable sort would allocate.
    arrival: u32,
    row: u32,
    position: f32,
}

/// Once sorted, the latest change stands first.
pub(crate) struct Schedule(Vec<Change>);

impl Schedule {
    pub(crate) fn new() -> Self {
        Self(Vec::with_capacity(CAPACITY))
    }

    /// Adds one parameter's points, each a frame and a position from 0 to 1.
    pub(crate) fn add(&mut self, row: usize, points: impl Iterator<Item = (u32, f32)>) {
        let mut points = points.filter(|(_, position)| position.is_finite()).peekable();
        while let Some((frame, position)) = points.next() {
            let room = if points.peek().is_some() { CAPACITY - RESERVE } else { CAPACITY };
            if self.0.len() < room {
                self.0.push(Change { frame, arrival: self.0.len() as u32, row: row as u32, position });
            }
        }
    }

    pub(crate) fn sort(&mut self) {
        self.0.sort_unstable_by_key(|change| Reverse((change.frame, change.arrival)));
    }

    pub(crate) fn next_frame(&self) -> Option<usize> {
        self.0.last().map(|change| change.frame as usize)
    }

    /// Makes every change that is due by this frame.
    pub(crate) fn apply_until(&mut self, frame: usize, params: &HostParams) {
        while let Some(change) = self.0.pop_if(|change| change.frame as usize <= frame) {
            params.set_position(change.row as usize, change.position);
        }
    }
}

#[cfg(test)]
mod tests {
    use descant_controls::Controlled;
    use descant_dsp::shifter::Shifter;

    use super::*;

    #[test]
    fn a_flood_of_points_takes_no_more_room_and_ends_on_each_last_value() {
        let (params, mut schedule) = (HostParams::new(Shifter::table()), Schedule::new());
        let rows = ["mix", "feedback"].map(|id| Shifter::table().find(id).unwrap());
        for row in rows {
            schedule
                .add(row, (0..20_000).map(|frame| (frame, 0.5)).chain([(20_000, 0.0), (20_000, f32::NAN)]));
        }
        schedule.sort();
        schedule.apply_until(usize::MAX, &params);
        assert_eq!(schedule.0.capacity(), CAPACITY);
        assert_eq!(rows.map(|row| params.value(row)), [0.0; 2]);
    }
}
