//! Leaves out the middle of long loops.
//!
//! Each token or statement is shown the first few times that it runs. Of a stretch of steps that have all run more
//! often, only the end is shown, back to where a step comes twice: that is the last turn. So jumps of any shape are
//! summarised, and a branch that is rarely taken appears with the turn that took it.

use std::collections::VecDeque;

/// How often a token or a statement is shown before it counts as repeating.
const FIRST_TURNS: u64 = 3;

/// Holds back steps of type `T`. Each comes from a site, which is a token or a statement.
pub struct Repeats<T> {
    runs: Vec<u64>,
    /// The latest steps, with their sites, of which no two are the same.
    held: VecDeque<(usize, T)>,
    is_held: Vec<bool>,
    left_out: u64,
}

impl<T> Repeats<T> {
    pub fn new(sites: usize) -> Self {
        Self { runs: vec![0; sites], held: VecDeque::new(), is_held: vec![false; sites], left_out: 0 }
    }

    /// Gives the step back if it is to be shown now, after what [`Repeats::release`] gives.
    pub fn offer(&mut self, site: usize, step: T) -> Option<T> {
        self.runs[site] += 1;
        if self.runs[site] <= FIRST_TURNS {
            return Some(step);
        }
        while self.is_held[site]
            && let Some((oldest, _)) = self.held.pop_front()
        {
            self.is_held[oldest] = false;
            self.left_out += 1;
        }
        self.is_held[site] = true;
        self.held.push_back((site, step));
        None
    }

    /// How many steps have been left out, and the steps that came after those.
    pub fn release(&mut self) -> (u64, impl Iterator<Item = T>) {
        self.held.iter().for_each(|&(site, _)| self.is_held[site] = false);
        (std::mem::take(&mut self.left_out), self.held.drain(..).map(|(_, step)| step))
    }
}
