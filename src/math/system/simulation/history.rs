//! One history of the system, event by event. Its memory is reused from one history to the next.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::agenda::Agenda;
use super::durations::Durations;
use super::logic::{Logic, Watcher, Wiring};
use super::tally::Tally;
use crate::math::system::{CURVE_POINTS, System};

const NEVER: f64 = f64::INFINITY;
/// So many updates of gates or functions take as long as an event.
const UPDATES_AN_EVENT: u64 = 4;

#[derive(Clone, Copy)]
enum Status {
    Working,
    Resting { life_left: f64 },
    Down,
}

#[derive(Clone, Default)]
struct Shelf {
    spares: u64,
    empty_since: f64,
    waiting: VecDeque<usize>,
    /// The bits of the times at which orders arrive, which sort as the times do.
    deliveries: BinaryHeap<Reverse<u64>>,
}

#[derive(Clone, Copy, Default)]
struct Outages {
    since: Option<f64>,
    hours: f64,
}

pub struct History<'a, D> {
    system: &'a System,
    wiring: &'a Wiring,
    mission: f64,
    points_an_hour: f64,
    durations: D,
    now: f64,
    /// Its sources are the units, then the stocks.
    agenda: Agenda,
    logic: Logic<'a>,
    update_limit: u64,
    statuses: Vec<Status>,
    shelves: Vec<Shelf>,
    outages: Vec<Outages>,
    /// The unit that began the present outage of the last function.
    culprit: Option<usize>,
    tally: Tally,
}

impl<'a, D: Durations> History<'a, D> {
    pub fn new(system: &'a System, wiring: &'a Wiring, mission: f64, durations: D) -> Self {
        Self {
            system,
            wiring,
            mission,
            points_an_hour: CURVE_POINTS as f64 / mission,
            durations,
            now: 0.0,
            agenda: Agenda::new(system.units.len() + system.stocks.len()),
            logic: Logic::new(wiring),
            update_limit: 0,
            statuses: vec![Status::Working; system.units.len()],
            shelves: vec![Shelf::default(); system.stocks.len()],
            outages: vec![Outages::default(); system.functions.len()],
            culprit: None,
            tally: Tally::new(system),
        }
    }

    /// Fails if one of the histories takes more than `limit` events.
    pub fn repeat(mut self, runs: u64, limit: u64) -> Option<Tally> {
        self.update_limit = limit * UPDATES_AN_EVENT;
        let restart = (self.statuses.len() + self.shelves.len() + self.outages.len()) as u64 / 2 + 1;
        for _ in 0..runs {
            self.start();
            let mut events = 0;
            while self.advance() {
                events += 1;
                if events + self.logic.updates / UPDATES_AN_EVENT > limit {
                    return None;
                }
            }
            self.finish();
            self.tally.events += events;
            self.tally.work += restart + events + self.logic.updates / UPDATES_AN_EVENT;
        }
        Some(self.tally)
    }

    fn start(&mut self) {
        (self.now, self.culprit) = (0.0, None);
        self.durations.start_history();
        self.logic.reset();
        for (shelf, stock) in self.shelves.iter_mut().zip(&self.system.stocks) {
            (shelf.spares, shelf.empty_since) = (stock.spares, 0.0);
            shelf.waiting.clear();
            shelf.deliveries.clear();
        }
        for (outages, &gate) in self.outages.iter_mut().zip(&self.wiring.function_gates) {
            *outages = Outages { since: (!self.logic.holds(gate)).then_some(0.0), hours: 0.0 };
        }
        self.agenda.fill(|source| {
            let Some(unit) = self.system.units.get(source) else { return NEVER };
            let life = self.durations.draw(source, &unit.failure);
            let rests = self.wiring.standby_gates[source].is_some_and(|gate| self.wiring.holds_at_start(gate));
            self.statuses[source] = if rests { Status::Resting { life_left: life } } else { Status::Working };
            if rests { NEVER } else { life }
        });
    }

    /// Handles the next event, if it falls within the mission.
    fn advance(&mut self) -> bool {
        let source = self.agenda.first();
        let time = self.agenda.time(source);
        let within_mission = time < self.mission;
        if within_mission {
            if time > self.now {
                self.now = time;
            }
            match self.statuses.get(source) {
                Some(Status::Down) => {
                    self.renew(source);
                    self.switch(source, true);
                }
                Some(_) => self.fail(source),
                None => self.deliver(source - self.statuses.len()),
            }
        }
        within_mission
    }

    fn fail(&mut self, unit: usize) {
        let has_spare = self.system.units[unit].stock.is_none_or(|stock| self.draw_spare(stock, unit));
        let repair = if has_spare { self.durations.draw(unit, &self.system.units[unit].repair) } else { NEVER };
        if repair == 0.0 {
            self.renew(unit);
        } else {
            self.statuses[unit] = Status::Down;
            self.agenda.set(unit, self.now + repair);
            self.switch(unit, false);
        }
    }

    #[inline(always)]
    fn renew(&mut self, unit: usize) {
        let life = self.durations.draw(unit, &self.system.units[unit].failure);
        self.statuses[unit] = Status::Working;
        self.agenda.set(unit, self.now + life);
        if let Some(gate) = self.wiring.standby_gates[unit] {
            self.set_resting(unit, self.logic.holds(gate));
        }
    }

    /// Orders a spare, and takes one from the shelf or joins the queue.
    fn draw_spare(&mut self, stock: usize, unit: usize) -> bool {
        let delay = self.durations.draw(unit, &self.system.stocks[stock].resupply);
        if delay == 0.0 {
            return true;
        }
        let (shelf, source, arrival) = (&mut self.shelves[stock], self.statuses.len() + stock, self.now + delay);
        if arrival < self.mission {
            shelf.deliveries.push(Reverse(arrival.to_bits()));
            if arrival < self.agenda.time(source) {
                self.agenda.set(source, arrival);
            }
        }
        if shelf.spares == 0 {
            shelf.waiting.push_back(unit);
            return false;
        }
        // Only the time at which the last spare leaves is ever read.
        (shelf.spares, shelf.empty_since) = (shelf.spares - 1, self.now);
        true
    }

    fn deliver(&mut self, stock: usize) {
        let shelf = &mut self.shelves[stock];
        shelf.deliveries.pop();
        let next = shelf.deliveries.peek().map_or(NEVER, |&Reverse(bits)| f64::from_bits(bits));
        self.agenda.set(self.statuses.len() + stock, next);
        if let Some(unit) = shelf.waiting.pop_front() {
            self.agenda.set(unit, self.now + self.durations.draw(unit, &self.system.units[unit].repair));
        } else {
            if shelf.spares == 0 {
                self.tally.empty_hours[stock] += self.now - shelf.empty_since;
            }
            shelf.spares += 1;
        }
    }

    /// Passes a unit's change of state on to the functions and the standby units.
    #[inline(always)]
    fn switch(&mut self, unit: usize, up: bool) {
        self.logic.set_unit(unit, up, self.update_limit + UPDATES_AN_EVENT);
        while let Some(gate) = self.logic.changed.pop() {
            let holds = self.logic.holds(gate);
            for &watcher in &self.wiring.watchers[gate] {
                self.logic.updates += 1;
                match watcher {
                    Watcher::Standby(spare) => self.set_resting(spare, holds),
                    Watcher::Function(function) if holds => self.end_outage(function, self.point()),
                    Watcher::Function(function) => self.begin_outage(function, unit),
                }
            }
        }
    }

    fn set_resting(&mut self, unit: usize, rests: bool) {
        match self.statuses[unit] {
            Status::Working if rests => {
                self.statuses[unit] = Status::Resting { life_left: self.agenda.time(unit) - self.now };
                self.agenda.set(unit, NEVER);
            }
            Status::Resting { life_left } if !rests => {
                self.statuses[unit] = Status::Working;
                self.agenda.set(unit, self.now + life_left);
            }
            _ => return,
        }
        self.logic.updates += UPDATES_AN_EVENT / 2;
    }

    fn begin_outage(&mut self, function: usize, unit: usize) {
        if self.outages[function].since.is_none() {
            self.outages[function].since = Some(self.now);
            let point = self.point();
            self.tally.curve_steps[function][point] += 1;
            if function + 1 == self.outages.len() {
                self.culprit = Some(unit);
            }
        }
    }

    fn end_outage(&mut self, function: usize, point: usize) {
        let Some(since) = self.outages[function].since.take() else { return };
        let hours = self.now - since;
        self.outages[function].hours += hours;
        self.tally.curve_steps[function][point] -= 1;
        if function + 1 == self.outages.len() {
            *self.culprit.map_or(&mut self.tally.unblamed_hours, |unit| &mut self.tally.blamed_hours[unit]) += hours;
        }
    }

    /// The first point of the curve after the present. A point shows the state just before the events at its time.
    fn point(&self) -> usize {
        ((self.now * self.points_an_hour) as u32 as usize + 1).min(CURVE_POINTS)
    }

    fn finish(&mut self) {
        self.now = self.mission;
        for function in 0..self.outages.len() {
            self.end_outage(function, CURVE_POINTS + 1);
            self.tally.down_shares[function].add((self.outages[function].hours / self.mission).min(1.0));
        }
        for (hours, shelf) in self.tally.empty_hours.iter_mut().zip(&self.shelves) {
            if shelf.spares == 0 {
                *hours += self.mission - shelf.empty_since;
            }
        }
        self.tally.runs += 1;
    }
}
