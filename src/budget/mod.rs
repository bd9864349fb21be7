//! The time and memory that one piece of work may take.
//!
//! Kindred's own loops call [`check`]. Oxigraph's loops cannot return early, so the hooks that run
//! inside them call [`checkpoint`], which unwinds to the nearest [`catching`].

pub(crate) mod meter;

use crate::error::{Error, ErrorKind, Result};
use std::cell::{Cell, RefCell};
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
    steps: Option<usize>,
    is_over: AtomicBool,
}

struct Running {
    budget: Budget,
    held_at_start: isize,
    steps_left: Cell<usize>,
}

thread_local! {
    static RUNNING: RefCell<Option<Running>> = const { RefCell::new(None) };
}

impl Budget {
    pub fn new(time: Option<Duration>, memory: Option<usize>) -> Self {
        Self(Arc::new(Shared { time, memory, steps: None, is_over: AtomicBool::new(false) }))
    }

    /// For work on a thread that must not be held up. It fails, with [`ErrorKind::Limit`], as soon
    /// as it turns out to be more than a little. Each [`check`] is a step.
    pub fn brief(steps: usize, memory: usize) -> Self {
        let (steps, memory) = (Some(steps), Some(memory));
        Self(Arc::new(Shared { time: None, memory, steps, is_over: AtomicBool::new(false) }))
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
        let outer = RUNNING.replace(Some(Running {
            budget: self.clone(),
            held_at_start: meter::held(),
            steps_left: Cell::new(self.0.steps.unwrap_or(usize::MAX)),
        }));
        let result = catching(work);
        RUNNING.set(outer);
        result
    }
}

/// Fails when the work on this thread is out of time or memory, or has been cancelled.
#[inline]
pub(crate) fn check() -> Result<()> {
    charge(1, 0)
}

/// Like [`check`], for work that is about to take this many bytes more.
pub(crate) fn reserve(bytes: usize) -> Result<()> {
    charge(1, bytes)
}

/// Like [`check`], for work that is about to take as long as this many steps.
pub(crate) fn spend(steps: usize) -> Result<()> {
    charge(steps, 0)
}

/// Fails under a [brief](Budget::brief) budget: what comes next may block, or take any time.
pub(crate) fn require_patience() -> Result<()> {
    let is_brief = RUNNING
        .with_borrow(|running| running.as_ref().is_some_and(|it| it.budget.0.steps.is_some()));
    if is_brief { spend(usize::MAX) } else { Ok(()) }
}

#[inline]
fn charge(steps: usize, bytes: usize) -> Result<()> {
    if is_within(steps, bytes) { Ok(()) } else { Err(why_over()) }
}

#[inline]
fn is_within(steps: usize, bytes: usize) -> bool {
    RUNNING.with_borrow(|running| {
        let Some(Running { budget: Budget(shared), held_at_start, steps_left }) = running else {
            return true;
        };
        steps_left.set(steps_left.get().saturating_sub(steps));
        let held = usize::try_from(meter::held().wrapping_sub(*held_at_start)).unwrap_or(0);
        steps_left.get() > 0
            && !shared.is_over.load(Ordering::Relaxed)
            && held.saturating_add(bytes) <= shared.memory.unwrap_or(usize::MAX)
    })
}

#[cold]
fn why_over() -> Error {
    let Budget(shared) = Budget::current();
    let timeout = |message| Error::new(ErrorKind::Timeout, message);
    match (shared.is_over.load(Ordering::Relaxed), shared.time, shared.steps) {
        (true, Some(time), _) => {
            timeout(format!("stopped at the time limit of {} s (--timeout)", time.as_secs_f64()))
        }
        (true, None, _) => timeout("stopped, because the client has left".to_owned()),
        (false, _, Some(_)) => Error::limit("the work is more than a little"),
        (false, _, None) => Error::limit(format!(
            "stopped at the memory limit of {} MiB (--max-memory)",
            shared.memory.unwrap_or_default() >> 20
        )),
    }
}

#[inline]
pub(crate) fn checkpoint() {
    if !is_within(1, 0) {
        or_unwind(Err(why_over()))
    }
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

/// Does the work on a thread with a stack of [`STACK_BYTES`], under this thread's budget.
pub(crate) fn on_deep_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let budget = Budget::current();
    let work = move || budget.share(work);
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
