//! The next event among a fixed set of sources, each of which has one at most.

/// A tournament tree. A key is a time whose last bits are replaced by its source, so that a match is one integer
/// comparison with no branch to mispredict. Times that differ only in those bits go by source.
pub struct Agenda {
    times: Vec<f64>,
    /// The winner is at 1, and the leaves fill the second half.
    keys: Vec<u64>,
}

impl Agenda {
    pub fn new(sources: usize) -> Self {
        let leaves = sources.next_power_of_two();
        Self { times: vec![f64::INFINITY; leaves], keys: vec![u64::MAX; 2 * leaves] }
    }

    /// Replaces every time, in linear time.
    pub fn fill(&mut self, mut time_of: impl FnMut(usize) -> f64) {
        let leaves = self.times.len();
        for source in 0..leaves {
            self.times[source] = time_of(source);
            self.keys[leaves + source] = self.key(source);
        }
        for node in (1..leaves).rev() {
            self.keys[node] = self.keys[2 * node].min(self.keys[2 * node + 1]);
        }
    }

    #[inline(always)]
    pub fn set(&mut self, source: usize, time: f64) {
        self.times[source] = time;
        let mut key = self.key(source);
        let mut node = self.times.len() + source;
        let keys = &mut self.keys[..];
        while node > 1 {
            keys[node] = key;
            key = key.min(keys[node ^ 1]);
            node /= 2;
        }
        keys[1] = key;
    }

    pub fn time(&self, source: usize) -> f64 {
        self.times[source]
    }

    #[inline]
    pub fn first(&self) -> usize {
        self.keys[1] as usize & (self.times.len() - 1)
    }

    /// The bits of numbers that are not negative sort as the numbers do.
    #[inline]
    fn key(&self, source: usize) -> u64 {
        self.times[source].abs().to_bits() & !(self.times.len() as u64 - 1) | source as u64
    }
}
