//! The decisions that a generator makes, recorded so that a failing program can be shrunk.
//!
//! A generator lists its simplest option first. So zeroing or deleting decisions gives a smaller program that is still
//! well typed, and the shrinker needs to know nothing about programs.

use std::ops::Range;

#[derive(Default)]
pub struct Draws {
    /// With no state, the decisions after the recorded ones are all 0.
    state: Option<u64>,
    decisions: Vec<usize>,
    used: usize,
    /// The decisions that made each expression.
    parts: Vec<Range<usize>>,
}

impl Draws {
    pub fn seeded(seed: u64) -> Draws {
        Draws { state: Some(seed), ..Draws::default() }
    }

    pub fn below(&mut self, limit: usize) -> usize {
        if self.used == self.decisions.len() {
            // SplitMix64.
            let random = self.state.as_mut().map_or(0, |state| {
                *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
                let mixed = (*state ^ (*state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
                ((mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb) >> 33) as usize
            });
            self.decisions.push(random);
        }
        self.used += 1;
        self.decisions[self.used - 1] % limit
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    pub fn weighted<T: Clone>(&mut self, options: &[(usize, T)]) -> T {
        let mut roll = self.below(options.iter().map(|(weight, _)| weight).sum());
        let chosen = options.iter().find(|(weight, _)| roll.checked_sub(*weight).map(|rest| roll = rest).is_none());
        chosen.expect("the roll is below the sum").1.clone()
    }

    pub fn position(&self) -> usize {
        self.used
    }

    /// Notes that the decisions since `start` made one expression.
    pub fn close_part(&mut self, start: usize) {
        self.parts.push(start..self.used);
    }

    /// The smallest program that can be found on which `fails` still holds.
    pub fn shrink(mut self, generate: impl Fn(&mut Draws) -> String, fails: impl Fn(&str) -> bool) -> String {
        self.used = 0;
        self.parts.clear();
        let mut best = generate(&mut self);
        let mut attempt = 0;
        loop {
            let mut parts = self.parts.clone();
            parts.sort_by_key(|part| (part.start, usize::MAX - part.end));
            let mut candidates = Vec::new();
            for (index, part) in parts.iter().enumerate() {
                let replaced = |by: &[usize]| [&self.decisions[..part.start], by, &self.decisions[part.end..]].concat();
                candidates.extend([&[][..], &[0], &[0, 0], &[0, 0, 0]].map(replaced));
                let inner = parts[index + 1..].iter().take_while(|inner| inner.start < part.end).take(6);
                candidates.extend(inner.map(|inner| replaced(&self.decisions[inner.clone()])));
            }
            let count = candidates.len();
            candidates.rotate_left(attempt % count.max(1));
            let smaller = candidates.into_iter().enumerate().find_map(|(tried, decisions)| {
                let mut draws = Draws { decisions, ..Draws::default() };
                let text = generate(&mut draws);
                (text.len() < best.len() && fails(&text)).then_some((tried, draws, text))
            });
            let Some((tried, draws, text)) = smaller else { return best };
            (attempt, self, best) = (attempt % count + tried, draws, text);
        }
    }
}
