//! The timing of a run of stops, in a form that joins in constant time.

use crate::problem::Node;

/// Reached at `arrival`, no later than `latest_start`, the run is left at `max(earliest_end, arrival + busy)`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Timing {
    /// Driving and service, without waiting.
    pub busy: i64,
    pub earliest_end: i64,
    pub latest_start: i64,
}

impl Timing {
    #[inline]
    pub fn of(node: &Node) -> Self {
        Self { busy: node.service, earliest_end: node.opens + node.service, latest_start: node.closes }
    }

    /// This run, a drive, then `next`; `None` if `next` cannot be reached in time.
    #[inline]
    pub fn then(self, drive: i64, next: Self) -> Option<Self> {
        (self.earliest_end + drive <= next.latest_start).then(|| Self {
            busy: self.busy + drive + next.busy,
            earliest_end: (self.earliest_end + drive + next.busy).max(next.earliest_end),
            latest_start: self.latest_start.min(next.latest_start - drive - self.busy),
        })
    }

    /// From departure to the end, leaving as late as avoids waiting.
    #[inline]
    pub fn duration(self) -> i64 {
        self.busy.max(self.earliest_end - self.latest_start)
    }
}
