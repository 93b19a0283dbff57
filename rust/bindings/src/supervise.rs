//! Runs native work without the GIL while staying responsive to Ctrl-C.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use pyo3::exceptions::{PyKeyboardInterrupt, PyValueError};
use pyo3::prelude::*;
use riviera_core::{Control, Error};

pyo3::import_exception!(riviera_rs.errors, UnsupportedModelError);

const POLL_INTERVAL: Duration = Duration::from_millis(40);

/// The Python exception for an error of the core.
pub fn to_python_error(error: Error) -> PyErr {
    match error {
        Error::Invalid(message) => PyValueError::new_err(message),
        Error::Unsupported(message) => UnsupportedModelError::new_err(message),
        Error::Cancelled => PyKeyboardInterrupt::new_err(()),
    }
}

/// Runs `work` on a thread of its own, which ends with the call, so forking stays safe. This
/// thread lets Python handle signals and calls `report(done, total)`. If either raises, the work
/// is cancelled and the exception passes on.
pub fn supervise<T: Send>(
    py: Python<'_>,
    report: Option<Py<PyAny>>,
    work: impl FnOnce(&Control) -> riviera_core::Result<T> + Send,
) -> PyResult<T> {
    let control = &Control::default();
    let poll = |py: Python<'_>| {
        py.check_signals()?;
        match &report {
            Some(report) => report.call1(py, control.progress()).map(drop),
            None => Ok(()),
        }
    };
    py.detach(|| {
        std::thread::scope(|scope| {
            // Nothing is sent: the channel closes when the worker returns or unwinds.
            let (running, finished) = channel::<()>();
            let worker = std::thread::Builder::new().spawn_scoped(scope, move || {
                let _running = running;
                work(control)
            })?;
            while finished.recv_timeout(POLL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                Python::attach(poll).inspect_err(|_| control.cancel())?;
            }
            worker
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                .map_err(to_python_error)
        })
    })
}
