//! The time and memory that one piece of work may take.
//!
//! Kindred's own loops call [`check`]. Oxigraph's loops cannot return early, so the hooks that run
//! inside them call [`checkpoint`], which unwinds to the nearest [`catching`].

pub(crate) mod meter;

use crate::error::{Error, ErrorKind, Result};
use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex, PoisonError, Weak};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

/// Parsing and evaluating recurse. The limits on nesting and length keep them far inside this.
/// Only the pages that are used take memory.
pub(crate) const STACK_BYTES: usize = 256 << 20;

const WATCH_INTERVAL: Duration = Duration::from_millis(25);

#[derive(Clone)]
pub(crate) struct Budget(Arc<Shared>);

struct Shared {
    time: Option<Duration>,
    memory: Option<usize>,
    is_over: AtomicBool,
}

struct Running {
    budget: Budget,
    held_at_start: isize,
}

thread_local! {
    static RUNNING: RefCell<Option<Running>> = const { RefCell::new(None) };
}

impl Budget {
    pub fn new(time: Option<Duration>, memory: Option<usize>) -> Self {
        Self(Arc::new(Shared { time, memory, is_over: AtomicBool::new(false) }))
    }

    pub fn unlimited() -> Self {
        Self::new(None, None)
    }

    /// Ends the work at its next check, from any thread.
    pub fn cancel(&self) {
        self.0.is_over.store(true, Ordering::Relaxed);
    }

    /// Does the work on this thread. The clock starts now.
    pub fn run<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        if let Some(deadline) = self.0.time.and_then(|time| Instant::now().checked_add(time)) {
            watch(deadline, Arc::downgrade(&self.0));
        }
        self.share(work)
    }

    /// The budget of the work on this thread, to [`share`](Self::share) with another.
    pub fn current() -> Self {
        RUNNING.with_borrow(|running| {
            running.as_ref().map_or_else(Self::unlimited, |running| running.budget.clone())
        })
    }

    /// Does part of the work on this thread, with the same deadline and a memory count of its own.
    pub fn share<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let outer =
            RUNNING.replace(Some(Running { budget: self.clone(), held_at_start: meter::held() }));
        let result = catching(work);
        RUNNING.set(outer);
        result
    }
}

/// Fails when the work on this thread is out of time or memory, or has been cancelled.
pub(crate) fn check() -> Result<()> {
    reserve(0)
}

/// Like [`check`], for work that is about to take this many bytes more.
pub(crate) fn reserve(bytes: usize) -> Result<()> {
    RUNNING.with_borrow(|running| {
        let Some(Running { budget: Budget(shared), held_at_start }) = running else {
            return Ok(());
        };
        if shared.is_over.load(Ordering::Relaxed) {
            return Err(Error::new(
                ErrorKind::Timeout,
                match shared.time {
                    Some(time) => {
                        format!("stopped at the time limit of {} s (--timeout)", time.as_secs_f64())
                    }
                    None => "stopped, because the client has left".to_owned(),
                },
            ));
        }
        let held = usize::try_from(meter::held().wrapping_sub(*held_at_start)).unwrap_or(0);
        match shared.memory {
            Some(limit) if held.saturating_add(bytes) > limit => Err(Error::limit(format!(
                "stopped at the memory limit of {} MiB (--max-memory)",
                limit >> 20
            ))),
            _ => Ok(()),
        }
    })
}

pub(crate) fn checkpoint() {
    or_unwind(check());
}

/// Leaves Oxigraph's evaluator with the error. It would otherwise go on, or take the error for true.
pub(crate) fn or_unwind<T>(result: Result<T>) -> T {
    result.unwrap_or_else(|error| panic::resume_unwind(Box::new(error)))
}

/// Turns a [`checkpoint`] that fails, or any panic, into an error.
pub(crate) fn catching<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        Err(payload
            .downcast()
            .map_or_else(|_| Error::io("an internal error stopped the work"), |error| *error))
    })
}

/// Does the work on a thread with a stack of [`STACK_BYTES`].
pub(crate) fn on_deep_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work)?;
        thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
    })
}

/// One thread keeps every deadline, so that a check costs no look at the clock.
fn watch(deadline: Instant, budget: Weak<Shared>) {
    static DEADLINES: Mutex<Vec<(Instant, Weak<Shared>)>> = Mutex::new(Vec::new());
    static WATCHER: LazyLock<Thread> = LazyLock::new(|| {
        let watcher = thread::spawn(|| {
            loop {
                thread::sleep(WATCH_INTERVAL);
                let now = Instant::now();
                let mut deadlines = DEADLINES.lock().unwrap_or_else(PoisonError::into_inner);
                deadlines.retain(|(deadline, budget)| match budget.upgrade() {
                    Some(shared) if *deadline <= now => {
                        Budget(shared).cancel();
                        false
                    }
                    alive => alive.is_some(),
                });
                let is_idle = deadlines.is_empty();
                drop(deadlines);
                if is_idle {
                    thread::park();
                }
            }
        });
        watcher.thread().clone()
    });
    DEADLINES.lock().unwrap_or_else(PoisonError::into_inner).push((deadline, budget));
    WATCHER.unpark();
}
