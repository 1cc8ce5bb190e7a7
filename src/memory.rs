//! Stack and heap.

/// A thread with stack for input as deep as the limits allow. Only what is used takes memory.
pub fn deep_thread() -> std::thread::Builder {
    std::thread::Builder::new().stack_size(cgc_core::limits::STACK_BYTES)
}

/// For a command that runs once and ends. glibc otherwise grows a thread's heap page by page, with a system call each.
pub fn grow_in_large_steps() {
    // SAFETY: this only sets a number, before any other thread is there.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::mallopt(libc::M_TOP_PAD, 16 << 20);
    }
}
