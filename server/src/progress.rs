//! How far a long command has come, on standard error.

use std::{
    io::{IsTerminal, stderr},
    time::{Duration, Instant},
};

pub struct Progress {
    what: &'static str,
    done: i64,
    total: i64,
    shown_at: Instant,
    /// A terminal redraws one line. A log gets a new one, less often.
    is_terminal: bool,
}

impl Progress {
    pub fn new(what: &'static str, total: i64) -> Self {
        Self { what, done: 0, total, shown_at: Instant::now(), is_terminal: stderr().is_terminal() }
    }

    pub fn advance(&mut self, by: usize) {
        self.done = self.done.saturating_add(by.try_into().unwrap_or(i64::MAX));
        if self.shown_at.elapsed() > Duration::from_millis(if self.is_terminal { 100 } else { 2000 }) {
            self.shown_at = Instant::now();
            self.show(if self.is_terminal { '\r' } else { '\n' });
        }
    }

    pub fn finish(self) {
        Self { total: self.done, ..self }.show('\n');
    }

    fn show(&self, end: char) {
        let (Self { what, done, .. }, total) = (self, self.total.max(self.done));
        let percent = (done * 100).checked_div(total).unwrap_or(100);
        eprint!("{what}：{done} / {total} 条（{percent}%）{end}");
    }
}
