//! Asks whether memory is there before it is taken, since a failed allocation ends the process.

use crate::error::{Cause, Result};

/// Less than this is not worth the asking.
pub(crate) const SMALL_BYTES: u64 = 1 << 24;

/// `work` is what needs the memory, such as "reading this".
pub(crate) fn check(bytes: u64, work: &str) -> Result<()> {
    if is_available(bytes) {
        return Ok(());
    }
    Err(Cause::TooLarge.because(format!(
        "{work} needs about {} MB of memory, which is not available",
        bytes >> 20
    )))
}

pub(crate) fn is_available(bytes: u64) -> bool {
    bytes < SMALL_BYTES || room_under_caps().map_or_else(|| is_granted(bytes), |room| bytes <= room)
}

/// Takes the memory and gives it back.
fn is_granted(bytes: u64) -> bool {
    let mut probe = Vec::<u8>::new();
    let granted = usize::try_from(bytes).is_ok_and(|bytes| probe.try_reserve_exact(bytes).is_ok());
    std::hint::black_box(&probe);
    granted
}

/// What `ulimit -v` and `ulimit -d` leave, if one is set and Linux tells. Under a cap, a probe could
/// take the last of the memory just as another thread asks for some.
fn room_under_caps() -> Option<u64> {
    let number_after = |file: &str, label: &str| -> Option<u64> {
        let text = std::fs::read_to_string(file).ok()?;
        let rest = text.split_once(label)?.1;
        rest.split_whitespace().next()?.parse().ok()
    };
    let room = |(cap, used): (&str, &str)| {
        let cap = number_after("/proc/self/limits", cap)?;
        let kilobytes = number_after("/proc/self/status", used)?;
        Some(cap.saturating_sub(kilobytes << 10))
    };
    [
        ("Max address space", "VmSize:"),
        ("Max data size", "VmData:"),
    ]
    .into_iter()
    .filter_map(room)
    .min()
}
