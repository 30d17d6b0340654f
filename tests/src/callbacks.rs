//! What the plugin can ask of the host.

use std::cell::Cell;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, ThreadId};

use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_host::prelude::*;

thread_local! {
    static IN_AUDIO_CALL: Cell<bool> = const { Cell::new(false) };
}

/// Runs `call` as the audio thread. In CLAP that is a role, which any thread can take for a while.
pub(crate) fn as_audio_thread<R>(call: impl FnOnce() -> R) -> R {
    IN_AUDIO_CALL.set(true);
    let result = call();
    IN_AUDIO_CALL.set(false);
    result
}

pub(crate) struct Host;

impl HostHandlers for Host {
    type Shared<'a> = Requests;
    type MainThread<'a> = MainThread;
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Requests) {
        builder.register::<HostGui>().register::<HostParams>().register::<HostThreadCheck>();
    }
}

/// Takes the requests that may come from any thread.
pub(crate) struct Requests {
    main_thread: ThreadId,
    callback_wanted: AtomicBool,
    pub(crate) size_wanted: Mutex<Option<GuiSize>>,
}

impl Requests {
    pub(crate) fn on_this_thread() -> Self {
        Self {
            main_thread: thread::current().id(),
            callback_wanted: AtomicBool::new(false),
            size_wanted: Mutex::new(None),
        }
    }

    pub(crate) fn take_callback_request(&self) -> bool {
        self.callback_wanted.swap(false, Ordering::AcqRel)
    }
}

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {}

    fn request_process(&self) {}

    fn request_callback(&self) {
        self.callback_wanted.store(true, Ordering::Release);
    }
}

impl HostThreadCheckImpl for Requests {
    fn is_main_thread(&self) -> bool {
        !IN_AUDIO_CALL.get() && thread::current().id() == self.main_thread
    }

    fn is_audio_thread(&self) -> bool {
        IN_AUDIO_CALL.get()
    }
}

impl HostParamsImplShared for Requests {
    // The next block carries the changes.
    fn request_flush(&self) {}
}

impl HostGuiImpl for Requests {
    fn resize_hints_changed(&self) {}

    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        *self.size_wanted.lock().expect("nothing panics under this lock") = Some(size);
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _was_destroyed: bool) {}
}

/// We keep no copy of the parameters' values, so there is nothing to refresh.
pub(crate) struct MainThread;

impl MainThreadHandler<'_> for MainThread {}

impl HostParamsImplMainThread for MainThread {
    fn rescan(&self, _: ParamRescanFlags) {}

    fn clear(&self, _: ClapId, _: ParamClearFlags) {}
}
