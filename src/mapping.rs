//! Mapping a large `.cgb` into memory, which is quicker than reading it.

use memmap2::{Mmap, MmapOptions};
use std::fs::File;
use std::path::Path;

/// A smaller file is read sooner than it is mapped.
const MAPPED_FROM: u64 = 1 << 18;

/// Nothing if the file is small, or cannot be mapped.
pub fn mapped(path: &Path) -> Option<Mmap> {
    // The size comes first, as a pipe must be opened only once.
    if path.metadata().ok()?.len() <= MAPPED_FROM {
        return None;
    }
    let file = File::open(path).ok()?;
    #[cfg(unix)]
    report_truncation();
    // SAFETY: the bytes change only if another program writes into the file while it is mapped.
    // cgc itself replaces a `.cgb` by renaming.
    unsafe { MmapOptions::new().populate().map(&file) }.ok()
}

/// `cp` and `>` empty a file before they fill it, and a look at what was mapped then raises a signal.
/// Windows does not let them.
#[cfg(unix)]
fn report_truncation() {
    extern "C" fn leave(_: libc::c_int) {
        const MESSAGE: &[u8] =
            b"the compiled grammar was overwritten while cgc read it; run the command again\n";
        // SAFETY: both calls are allowed in a signal handler, and the message is static.
        unsafe {
            libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
            libc::_exit(2);
        }
    }
    // SAFETY: the handler has the type that `signal` expects, and never returns.
    unsafe {
        libc::signal(libc::SIGBUS, leave as extern "C" fn(libc::c_int) as libc::sighandler_t)
    };
}
