//! Shows how far a long load has come: as a bar on a terminal, and elsewhere as a line now and then.

use crate::input::Source;
use crate::store::{LoadOptions, Stage};
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

const QUIET_AT_FIRST: Duration = Duration::from_secs(2);
const BETWEEN_DRAWINGS: Duration = Duration::from_millis(200);
const BETWEEN_LINES: Duration = Duration::from_secs(10);
const BAR_WIDTH: usize = 30;

static IS_DRAWN: AtomicBool = AtomicBool::new(false);

/// What to write before a line, so that it does not run into the bar.
pub(super) fn eraser() -> &'static str {
    if IS_DRAWN.swap(false, Ordering::Relaxed) { "\r\x1b[K" } else { "" }
}

/// Shown until it is dropped.
pub(super) struct ProgressBar(Option<(mpsc::Sender<()>, JoinHandle<()>)>);

impl ProgressBar {
    pub fn show(options: &LoadOptions, sources: &[Source]) -> Self {
        let bytes = sources.iter().map(Source::size).sum();
        let options = options.clone();
        let (stop, stopped) = mpsc::channel();
        let thread = thread::Builder::new().spawn(move || {
            let is_terminal = io::stderr().is_terminal();
            let mut next =
                Instant::now() + if is_terminal { QUIET_AT_FIRST } else { BETWEEN_LINES };
            while stopped.recv_timeout(BETWEEN_DRAWINGS) == Err(RecvTimeoutError::Timeout) {
                let Some(stage) = options.progress.stage().filter(|_| Instant::now() >= next)
                else {
                    continue;
                };
                let line = line(&stage, share(&stage, &options, bytes), stage.began.elapsed());
                if is_terminal {
                    let _ = write!(io::stderr(), "\r\x1b[K{line}");
                    IS_DRAWN.store(true, Ordering::Relaxed);
                } else {
                    let _ = writeln!(io::stderr(), "{line}");
                    next += BETWEEN_LINES;
                }
            }
        });
        Self(thread.ok().map(|thread| (stop, thread)))
    }
}

impl Drop for ProgressBar {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.0.take() {
            drop(stop);
            let _ = thread.join();
        }
        let _ = write!(io::stderr(), "{}", eraser());
    }
}

/// How much of the stage is done, where that can be told.
fn share(stage: &Stage, options: &LoadOptions, bytes: Option<u64>) -> Option<f64> {
    let (done, total) = match stage.name {
        Stage::READING => (options.read.bytes_read.load(Ordering::Relaxed), bytes?),
        Stage::STORING_RECORDS => {
            let records = &options.read.records;
            (records.done.load(Ordering::Relaxed), records.total.load(Ordering::Relaxed))
        }
        _ => (stage.done, stage.total?),
    };
    (total > 0).then(|| (done as f64 / total as f64).min(1.0))
}

fn line(stage: &Stage, share: Option<f64>, elapsed: Duration) -> String {
    let Some(share) = share.filter(|share| *share > 0.0) else {
        let count =
            if stage.done > 0 { format!(", {} triples", stage.done) } else { String::new() };
        return format!("{}: {} so far{count}", stage.name, clock(elapsed.as_secs_f64()));
    };
    let bar = "#".repeat((share * BAR_WIDTH as f64) as usize);
    let left = clock(elapsed.as_secs_f64() * (1.0 - share) / share);
    format!("{} [{bar:BAR_WIDTH$}] {:.0}%, {left} left", stage.name, share * 100.0)
}

fn clock(seconds: f64) -> String {
    let seconds = seconds.round() as u64;
    match seconds / 3600 {
        0 => format!("{}:{:02}", seconds / 60, seconds % 60),
        hours => format!("{hours}:{:02}:{:02}", seconds / 60 % 60, seconds % 60),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_gives_the_time_left_where_the_total_is_known() {
        let stage = Stage { name: "storing", done: 7, total: None, began: Instant::now() };
        let elapsed = Duration::from_secs(1000);
        let bar = format!("{:30}", "######");
        assert_eq!(line(&stage, Some(0.2), elapsed), format!("storing [{bar}] 20%, 1:06:40 left"));
        assert_eq!(line(&stage, None, elapsed), "storing: 16:40 so far, 7 triples");
    }
}
