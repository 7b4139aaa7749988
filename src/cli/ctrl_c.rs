//! What Ctrl-C does before it ends a command.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::thread::JoinHandle;
use std::time::Duration;

use signal_hook::consts::SIGINT;
use signal_hook::{flag, low_level};

use crate::files::abandon_writing;

/// A signal's handler may not print, so a thread looks at its flag this often.
const LOOK_INTERVAL: Duration = Duration::from_millis(20);

struct SignalFlags {
    is_pressed: Arc<AtomicBool>,
    /// A handler cannot be taken back. So outside a command, it ends the program as if it were not there.
    is_idle: Arc<AtomicBool>,
}

/// `None` where the handlers cannot be set. Ctrl-C then ends the command as a kill does.
static FLAGS: LazyLock<Option<SignalFlags>> = LazyLock::new(|| {
    let flags = SignalFlags {
        is_pressed: Arc::default(),
        is_idle: Arc::new(AtomicBool::new(true)),
    };
    flag::register_conditional_default(SIGINT, flags.is_idle.clone()).ok()?;
    flag::register(SIGINT, flags.is_pressed.clone()).ok()?;
    Some(flags)
});

/// While it lives, Ctrl-C leaves no file half written, and then ends the program.
pub(super) struct Farewell {
    is_over: Arc<AtomicBool>,
    watcher: Option<JoinHandle<()>>,
}

impl Farewell {
    pub fn on_ctrl_c(last_words: impl FnOnce() + Send + 'static) -> Self {
        let is_over = Arc::new(AtomicBool::new(false));
        let has_ended = is_over.clone();
        let flags = FLAGS.as_ref();
        flags.inspect(|flags| flags.is_idle.store(false, Ordering::SeqCst));
        let watch = move || {
            let Some(flags) = flags else { return };
            while !flags.is_pressed.load(Ordering::SeqCst) && !has_ended.load(Ordering::SeqCst) {
                std::thread::park_timeout(LOOK_INTERVAL);
            }
            flags.is_idle.store(true, Ordering::SeqCst);
            if flags.is_pressed.load(Ordering::SeqCst) {
                abandon_writing(|| {
                    last_words();
                    _ = low_level::emulate_default_handler(SIGINT);
                });
            }
        };
        Self {
            is_over,
            watcher: std::thread::Builder::new().spawn(watch).ok(),
        }
    }
}

impl Drop for Farewell {
    fn drop(&mut self) {
        self.is_over.store(true, Ordering::SeqCst);
        if let Some(watcher) = self.watcher.take() {
            watcher.thread().unpark();
            _ = watcher.join();
        }
    }
}
