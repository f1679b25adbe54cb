//! The best product of independent factors for each spend.

/// Past so many points, those that are close in spend are merged.
const MOST_POINTS: usize = 50_000;

/// A choice for one group: its spend, its factor, and the spares of its stocks.
pub type Choice = (f64, f64, Vec<u64>);

#[derive(Clone, Copy)]
pub struct Point {
    pub spend: f64,
    pub value: f64,
    /// The point of the stage before, and this stage's choice.
    from: (u32, u32),
}

pub struct Frontier {
    /// Each group's stocks, its choices, and the points that it leads to, by rising spend and value.
    stages: Vec<(Vec<usize>, Vec<Choice>, Vec<Point>)>,
    /// A point that was merged away may have been cheaper by this much.
    pub slack: f64,
}

/// Keeps those that nothing as cheap is as good as.
pub fn efficient<T>(mut all: Vec<T>, of: impl Fn(&T) -> (f64, f64)) -> Vec<T> {
    all.sort_by(|one, other| of(one).0.total_cmp(&of(other).0).then(of(other).1.total_cmp(&of(one).1)));
    let mut best = f64::NEG_INFINITY;
    all.retain(|point| {
        of(point).1 > best && {
            best = of(point).1;
            true
        }
    });
    all
}

impl Frontier {
    pub fn new() -> Self {
        let start = Point { spend: 0.0, value: 1.0, from: (0, 0) };
        Self { stages: vec![(Vec::new(), vec![(0.0, 1.0, Vec::new())], vec![start])], slack: 0.0 }
    }

    pub fn points(&self) -> &[Point] {
        self.stages.last().map_or(&[], |(.., points)| points)
    }

    /// Only the points that pass `is_of_use` are kept.
    pub fn add(&mut self, stocks: Vec<usize>, choices: Vec<Choice>, is_of_use: impl Fn(&Point) -> bool) {
        let mut points = Vec::new();
        for ((spend, value, _), choice) in choices.iter().zip(0..) {
            let next = |(point, index): (&Point, u32)| Point {
                spend: point.spend + spend,
                value: point.value * value,
                from: (index, choice),
            };
            points.extend(self.points().iter().zip(0..).map(next).filter(&is_of_use));
            points = efficient(points, |point| (point.spend, point.value));
        }
        if points.len() > MOST_POINTS {
            let (cheapest, width) =
                (points[0], (points[points.len() - 1].spend - points[0].spend) / MOST_POINTS as f64);
            let bins = points[1..].chunk_by(|one, next| (one.spend / width).floor() == (next.spend / width).floor());
            points = [cheapest].into_iter().chain(bins.map(|bin| bin[bin.len() - 1])).collect();
            self.slack += width;
        }
        self.stages.push((stocks, choices, points));
    }

    /// Puts in `spares` those that lead to a point.
    pub fn write(&self, mut point: Point, spares: &mut [u64]) {
        for (earlier, (stocks, choices, _)) in self.stages.iter().zip(&self.stages[1..]).rev() {
            stocks.iter().zip(&choices[point.from.1 as usize].2).for_each(|(stock, chosen)| spares[*stock] = *chosen);
            point = earlier.2[point.from.0 as usize];
        }
    }
}
