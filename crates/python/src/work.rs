//! Long work on a thread of its own, while Python's thread shows its progress and listens for Ctrl-C.

use std::any::Any;
use std::fmt::Display;
use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use pyo3::prelude::*;
use seismetry::Spelling;
use seismetry::numeric::{Progress, Step};
use seismetry_commands::{Failure, FrontEnd, Keyword};
use serde_json::Value;

use crate::spelling;

pyo3::import_exception!(seismetry._errors, Error);

/// How often Python's thread wakes.
const TICK: Duration = Duration::from_millis(50);
/// How long cancelled work gets to stop. After that it is left to end alone, at its next report.
const PATIENCE: Duration = Duration::from_millis(500);
/// That of a main thread on Linux, where the command itself runs.
pub(crate) const STACK_BYTES: usize = 8 << 20;

/// What the two threads share during one call.
#[derive(Debug, Default)]
pub(crate) struct Session {
    news: Mutex<News>,
    ended: Condvar,
    is_cancelled: AtomicBool,
}

#[derive(Debug, Default)]
struct News {
    step: Option<Step>,
    /// The code, the message and the region of each.
    warnings: Vec<(String, String, Option<String>)>,
    has_ended: bool,
}

impl Session {
    /// Waits for `work` without the GIL. `listener` gets `step(stage, done, total)` and `warn(code, message, region)`.
    pub(crate) fn wait_for<T: Send + 'static>(
        py: Python<'_>,
        listener: Option<&Bound<'_, PyAny>>,
        work: impl FnOnce(&Arc<Self>) -> Result<T, Failure> + Send + 'static,
    ) -> PyResult<T> {
        let session = Arc::new(Self::default());
        let shared = session.clone();
        let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            let outcome =
                panic::catch_unwind(AssertUnwindSafe(|| Progress::unless_cancelled(|| work(&shared))));
            shared.news().has_ended = true;
            shared.ended.notify_all();
            outcome
        })?;
        if let Err(raised) = session.relay(py, listener) {
            session.is_cancelled.store(true, Ordering::Relaxed);
            py.detach(|| session.news_within(PATIENCE));
            return Err(raised);
        }
        match py.detach(|| worker.join()).flatten() {
            Ok(Some(outcome)) => {
                outcome.map_err(|failure| error(failure.message().spelled(spelling::as_keyword)))
            }
            Ok(None) => Err(error("the work was cancelled")),
            Err(payload) => Err(error(format!("a fault in Seismetry: {}", cause_of(&*payload)))),
        }
    }

    /// Where the work reports, and learns that it is cancelled.
    pub(crate) fn progress(self: &Arc<Self>) -> Progress {
        let session = self.clone();
        Progress::cancellable(move |step| {
            if session.is_cancelled.load(Ordering::Relaxed) {
                return ControlFlow::Break(());
            }
            // A report that would have to wait is soon out of date.
            if let Ok(mut news) = session.news.try_lock() {
                news.step = Some(step);
            }
            ControlFlow::Continue(())
        })
    }

    fn relay(&self, py: Python<'_>, listener: Option<&Bound<'_, PyAny>>) -> PyResult<()> {
        loop {
            let News { step, warnings, has_ended } = py.detach(|| self.news_within(TICK));
            py.check_signals()?;
            if let Some(listener) = listener {
                for warning in warnings {
                    listener.call_method1("warn", warning)?;
                }
                if let Some(Step { stage, done, total, .. }) = step {
                    listener.call_method1("step", (stage, done, total))?;
                }
            }
            if has_ended {
                return Ok(());
            }
        }
    }

    /// Takes what has happened, once the work has ended or `time` has passed.
    fn news_within(&self, time: Duration) -> News {
        let waited = self.ended.wait_timeout_while(self.news(), time, |news| !news.has_ended);
        let (mut news, _) = waited.unwrap_or_else(PoisonError::into_inner);
        News { step: news.step.take(), warnings: std::mem::take(&mut news.warnings), ..*news }
    }

    fn news(&self) -> MutexGuard<'_, News> {
        self.news.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl FrontEnd for Session {
    fn spelling(&self) -> Spelling {
        spelling::as_keyword
    }

    fn line(&self, command: &str, files: Option<&[String]>, settings: &[(&Keyword, &Value)]) -> String {
        spelling::call(command, files, settings)
    }

    fn warn(&self, code: &str, message: &str, region: Option<&str>) {
        self.news().warnings.push((code.into(), message.into(), region.map(String::from)));
    }

    fn note(&self, message: &str) {
        self.warn("note", message, None);
    }

    fn writes_unasked(&self) -> bool {
        false
    }
}

/// Waits for work that reports no progress. It has its own pool, as a global one would hang a forked process.
pub(crate) fn aside<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    Session::wait_for(py, None, |_| {
        rayon::ThreadPoolBuilder::new().build().map_err(Failure::input)?.install(work)
    })
}

/// `seismetry.Error`, with this message.
pub(crate) fn error(message: impl Display) -> PyErr {
    Error::new_err(message.to_string())
}

fn cause_of(panic: &(dyn Any + Send)) -> &str {
    let owned = panic.downcast_ref::<String>().map(String::as_str);
    owned.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("its cause is not known")
}
