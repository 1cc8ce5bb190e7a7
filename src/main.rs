//! The program. Running out of memory ends in a message and status 2, not in an abort.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;
use std::process::ExitCode;

fn main() -> ExitCode {
    cgc::main(std::env::args_os())
}

struct Refusing;

#[global_allocator]
static ALLOCATOR: Refusing = Refusing;

fn granted(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        // Standard error is not buffered, so this asks for no memory.
        let _ = std::io::stderr()
            .write_all(b"cgc ran out of memory; a smaller --max, --budget or --jobs needs less\n");
        std::process::exit(2);
    }
    memory
}

// SAFETY: every call goes to the system's allocator with the caller's own arguments, and nothing unwinds.
unsafe impl GlobalAlloc for Refusing {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}
