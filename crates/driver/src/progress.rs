//! Shows on a terminal which pass a long build is in.
//!
//! The line is there only while a pass runs, so whatever else is printed never has to make way for it.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// A build that is over sooner shows nothing.
const PATIENCE: Duration = Duration::from_secs(2);
const TICK: Duration = Duration::from_millis(200);

pub(crate) struct Progress(Arc<Mutex<Line>>);

struct Line {
    start: Instant,
    /// What is going on, if anything.
    activity: Option<String>,
    /// What the terminal shows.
    shown: String,
}

impl Progress {
    /// There is none unless standard error is a terminal.
    pub fn start() -> Option<Progress> {
        io::stderr().is_terminal().then_some(())?;
        let line = Arc::new(Mutex::new(Line { start: Instant::now(), activity: None, shown: String::new() }));
        let watched = Arc::downgrade(&line);
        let tick = move || {
            while let Some(line) = watched.upgrade() {
                line.lock().unwrap_or_else(PoisonError::into_inner).draw();
                thread::sleep(TICK);
            }
        };
        thread::Builder::new().spawn(tick).ok().map(|_| Progress(line))
    }

    /// With no activity, the line is erased.
    pub fn show(&self, activity: Option<String>) {
        let mut line = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        line.activity = activity;
        line.draw();
    }
}

impl Line {
    fn draw(&mut self) {
        // A terminal that has gone away is no reason to stop the build.
        let _ = io::stderr().write_all(self.update(self.start.elapsed()).as_bytes());
    }

    /// What to write to bring the terminal up to date. It needs no more of the terminal than a carriage return.
    fn update(&mut self, elapsed: Duration) -> String {
        let activity = self.activity.as_ref().filter(|_| elapsed >= PATIENCE);
        let text = activity.map(|activity| format!("compiling, {} s: {activity}", elapsed.as_secs()));
        let old = std::mem::replace(&mut self.shown, text.unwrap_or_default());
        if old == self.shown { String::new() } else { format!("{:1$}\r", self.shown, old.len()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_appears_after_two_seconds_and_is_erased() {
        let mut line = Line { start: Instant::now(), activity: Some("link".into()), shown: String::new() };
        assert_eq!(line.update(Duration::from_millis(1999)), "");
        assert_eq!(line.update(Duration::from_millis(2000)), "compiling, 2 s: link\r");
        assert_eq!(line.update(Duration::from_millis(2500)), "");
        line.activity = None;
        assert_eq!(line.update(Duration::from_millis(2600)), format!("{:20}\r", ""));
    }
}
