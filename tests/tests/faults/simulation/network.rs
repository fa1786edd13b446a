//! Messages in flight, which a storm loses, repeats, delays and reorders.

use fastrand::Rng;

/// Virtual time. A message takes one in fair weather.
pub type Tick = u32;

/// Longer than a step's deadline.
const LONGEST_DELAY: Tick = 30;

/// Chances for each message, and of each party's crashing at a write or between two ticks.
#[derive(Clone, Copy, Debug, Default)]
pub struct Storm {
    pub until: Tick,
    pub loss: f64,
    pub repeat: f64,
    pub delay: f64,
    pub crash_at_write: f64,
    pub crash_at_rest: f64,
    pub longest_outage: Tick,
}

impl Storm {
    /// Each kind of fault is left out of some storms, since one kind can hide what another would show.
    pub fn draw(rng: &mut Rng) -> Self {
        let (until, longest_outage) = (rng.u32(20..400), [2, 10, 120][rng.usize(..3)]);
        let mut up_to = |most: f64| if rng.u8(..4) == 0 { 0.0 } else { most * rng.f64() };
        Self {
            until,
            loss: up_to(0.25),
            repeat: up_to(0.3),
            delay: up_to(0.3),
            crash_at_write: up_to(0.3),
            crash_at_rest: up_to(0.03),
            longest_outage,
        }
    }

    /// What is left of the storm at `now`.
    pub fn at(self, now: Tick) -> Self {
        if now < self.until { self } else { Self::default() }
    }
}

pub struct Wire<T>(Vec<(Tick, T)>);

impl<T> Default for Wire<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Clone> Wire<T> {
    pub fn send(&mut self, message: T, now: Tick, storm: Storm, rng: &mut Rng) {
        if rng.f64() < storm.repeat {
            self.0.push((now + rng.u32(1..=LONGEST_DELAY), message.clone()));
        }
        if rng.f64() >= storm.loss {
            let delay = if rng.f64() < storm.delay { rng.u32(2..=LONGEST_DELAY) } else { 1 };
            self.0.push((now + delay, message));
        }
    }

    /// What arrives at `now`, in any order.
    pub fn arrivals(&mut self, now: Tick, rng: &mut Rng) -> Vec<T> {
        let mut arrived: Vec<T> = self.0.extract_if(.., |(due, _)| *due <= now).map(|(_, message)| message).collect();
        rng.shuffle(&mut arrived);
        arrived
    }
}
