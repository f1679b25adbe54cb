//! The clock, and a count of work that is the same on every machine.

use web_time::{Duration, Instant};

/// A unit of work is about one term of a Poisson sum, or a few nanoseconds.
pub struct Effort {
    deadline: Option<Instant>,
    pub work: u64,
    /// Whether the clock has cut anything short. From then on the result depends on the machine.
    pub interrupted: bool,
}

impl Effort {
    pub fn within(time_limit: Duration) -> Self {
        Self { deadline: Instant::now().checked_add(time_limit), work: 0, interrupted: false }
    }

    pub fn untimed() -> Self {
        Self { deadline: None, work: 0, interrupted: false }
    }

    pub fn is_out_of_time(&mut self) -> bool {
        self.interrupted = self.interrupted || self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        self.interrupted
    }
}
