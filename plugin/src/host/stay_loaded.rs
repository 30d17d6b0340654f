//! Keeps the plugin's library in memory for the rest of the process.
//!
//! Our code can run after the last instance has gone, and would crash a host that had unloaded it. Rust's
//! standard library leaves a destructor on the host's threads, which runs when they end. And a file dialog
//! cannot be closed from outside, so the threads that wait for it live on.

use std::ffi::c_void;

/// Any address inside the library names it.
const INSIDE: *const c_void = stay_loaded as *const c_void;

/// Opens the library once more, and never closes it. In the standalone app this does nothing.
#[cfg(unix)]
pub(super) fn stay_loaded() {
    // SAFETY: `info` is plain pointers, which `dladdr` fills with strings that the loader owns.
    unsafe {
        let mut info: libc::Dl_info = std::mem::zeroed();
        if libc::dladdr(INSIDE, &mut info) != 0 {
            libc::dlopen(info.dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD);
        }
    }
}

/// Pins the library.
#[cfg(windows)]
pub(super) fn stay_loaded() {
    use windows_sys::Win32::System::LibraryLoader::*;
    let flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
    // SAFETY: with these flags the name is only an address, and the answer goes to a local.
    unsafe { GetModuleHandleExW(flags, INSIDE.cast(), &mut std::ptr::null_mut()) };
}
