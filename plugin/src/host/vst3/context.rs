//! What a VST3 host offers between `initialize` and `terminate`.

use std::ffi::{CStr, c_char, c_void};
use std::sync::Arc;

use parking_lot::Mutex;
use vst3::Steinberg::Linux::{IRunLoop, IRunLoopTrait, ITimerHandler, ITimerHandlerTrait};
use vst3::Steinberg::Vst::{
    IComponentHandler2, IComponentHandler2Trait, IHostApplication, IHostApplicationTrait,
};
use vst3::Steinberg::{FUnknown, FUnknownVtbl, TUID, kResultOk};
use vst3::{Class, ComPtr, ComRef, ComWrapper};

use crate::host::link::{Host, IS_LINUX, Link};
use crate::host::reaper;

const REAPER_HOST_APPLICATION: TUID = vst3::uid(0x7965_5E36, 0x77EE_4267, 0xA573_FEF7, 0x4912_C27C);
const TIMER_MILLISECONDS: u64 = 250;

/// The host sets it apart from `initialize`, before or after.
pub type Handler = Arc<Mutex<Option<ComPtr<IComponentHandler2>>>>;

/// The start of the table of REAPER's `IReaperHostApplication`.
#[repr(C)]
struct ReaperTable {
    unknown: FUnknownVtbl,
    get_api: unsafe extern "system" fn(*mut FUnknown, *const c_char) -> *mut c_void,
    get_parent: unsafe extern "system" fn(*mut FUnknown, u32) -> *mut c_void,
}

/// Its table is a [`ReaperTable`].
struct Reaper(ComPtr<FUnknown>);

impl Reaper {
    fn query(context: ComRef<FUnknown>) -> Option<Self> {
        let (context, mut object) = (context.as_ptr(), std::ptr::null_mut());
        // SAFETY: on success the host has given us a reference of our own.
        unsafe {
            let result =
                ((*(*context).vtbl).queryInterface)(context, &REAPER_HOST_APPLICATION, &mut object);
            (result == kResultOk)
                .then(|| ComPtr::from_raw(object.cast()))?
                .map(Self)
        }
    }

    fn table(&self) -> &ReaperTable {
        unsafe { &*(*self.0.as_ptr()).vtbl.cast() }
    }
}

impl reaper::Api for Reaper {
    fn function(&self, name: &CStr) -> *mut c_void {
        unsafe { (self.table().get_api)(self.0.as_ptr(), name.as_ptr()) }
    }

    fn project(&self) -> *mut c_void {
        unsafe { (self.table().get_parent)(self.0.as_ptr(), reaper::PARENT_PROJECT as u32) }
    }
}

struct Vst3Host {
    handler: Handler,
    reaper: Option<Reaper>,
}

impl Host for Vst3Host {
    fn mark_dirty(&self) {
        let handler = self.handler.lock().clone();
        if let Some(handler) = handler {
            unsafe { handler.setDirty(1) };
        }
    }

    fn reaper(&self) -> Option<&dyn reaper::Api> {
        self.reaper.as_ref().map(|reaper| reaper as _)
    }
}

/// Reaches the main thread with the editor closed, in Linux hosts that offer their run loop.
struct Timer(Arc<Link>);

impl Class for Timer {
    type Interfaces = (ITimerHandler,);
}

impl ITimerHandlerTrait for Timer {
    unsafe fn onTimer(&self) {
        self.0.serve();
    }
}

/// Connects an instance to its host until it is dropped.
pub struct Session {
    link: Arc<Link>,
    timer: Option<(ComPtr<IRunLoop>, ComPtr<ITimerHandler>)>,
}

impl Session {
    pub fn open(context: ComRef<FUnknown>, handler: &Handler, link: &Arc<Link>) -> Self {
        let host = Vst3Host {
            handler: handler.clone(),
            reaper: Reaper::query(context),
        };
        link.connect(Arc::new(host), name(context).unwrap_or_default(), IS_LINUX);
        let timer = context
            .cast::<IRunLoop>()
            .zip(ComWrapper::new(Timer(link.clone())).to_com_ptr());
        let timer = timer.filter(|(run_loop, timer)| unsafe {
            run_loop.registerTimer(timer.as_ptr(), TIMER_MILLISECONDS) == kResultOk
        });
        Self {
            link: link.clone(),
            timer,
        }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        if let Some((run_loop, timer)) = &self.timer {
            unsafe { run_loop.unregisterTimer(timer.as_ptr()) };
        }
        self.link.disconnect();
    }
}

fn name(context: ComRef<FUnknown>) -> Option<String> {
    let mut name = [0; 128];
    unsafe { context.cast::<IHostApplication>()?.getName(&mut name) };
    name.split(|unit| *unit == 0)
        .next()
        .map(String::from_utf16_lossy)
}
