//! What one file may cost. Outside Linux there are only the decoders' limits on pixels, and the server's on time.

use std::{
    io,
    time::{Duration, Instant},
};

#[cfg(target_os = "linux")]
use rustix::{
    process::{Resource, Rlimit, getrlimit, nice, setrlimit},
    time::{ClockId, clock_gettime},
};

/// The kernel ends the process past these. It can write no file, so no picture reaches the disk, in a core dump
/// either.
pub fn impose() -> io::Result<()> {
    #[cfg(target_os = "linux")]
    {
        const MEMORY: u64 = 512 << 20;
        const CPU_SECONDS: u64 = 15;
        // Both only make it give way to the server sooner.
        let _ = std::fs::write("/proc/self/oom_score_adj", "1000");
        let _ = nice(10);
        for (resource, most) in [
            (Resource::Data, MEMORY),
            (Resource::Cpu, CPU_SECONDS),
            (Resource::Fsize, 0),
            (Resource::Core, 0),
        ] {
            let most = Some(getrlimit(resource).maximum.map_or(most, |present| present.min(most)));
            setrlimit(resource, Rlimit { current: most, maximum: most })?;
        }
    }
    Ok(())
}

/// A long scan's later pages stay unread, so that it ends with an answer before the process is killed.
pub fn has_time_for_a_page(started: Instant) -> bool {
    #[cfg(target_os = "linux")]
    if clock_gettime(ClockId::ProcessCPUTime).tv_sec >= 8 {
        return false;
    }
    started.elapsed() < Duration::from_secs(20)
}
