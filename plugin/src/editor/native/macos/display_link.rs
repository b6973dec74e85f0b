//! The window library asks its view for a display link, which came with macOS 14. On older systems
//! that would crash the host, so there its view gets the method from us, with a timer behind it.

use std::cell::{Cell, OnceCell};

use objc2::rc::{Retained, Weak};
use objc2::runtime::{AnyObject, Imp, NSObject, NSObjectProtocol, Sel};
use objc2::{DefinedClass, MainThreadOnly, define_class, msg_send, sel};
use objc2_app_kit::NSView;
use objc2_foundation::{NSRunLoop, NSRunLoopMode, NSTimer};

const FRAME_SECONDS: f64 = 1.0 / 60.0;

struct State {
    target: Weak<AnyObject>,
    action: Sel,
    paused: Cell<bool>,
    timer: OnceCell<Retained<NSTimer>>,
}

define_class!(
    /// As much of `CADisplayLink` as the window library uses.
    #[unsafe(super(NSObject))]
    #[thread_kind = MainThreadOnly]
    #[ivars = State]
    struct TimerLink;

    impl TimerLink {
        #[unsafe(method(addToRunLoop:forMode:))]
        fn start(&self, run_loop: &NSRunLoop, mode: &NSRunLoopMode) {
            // SAFETY: `tick:` takes a timer, and this is the run loop's own thread.
            unsafe {
                let timer = self.ivars().timer.get_or_init(|| {
                    NSTimer::timerWithTimeInterval_target_selector_userInfo_repeats(FRAME_SECONDS, self, sel!(tick:), None, true)
                });
                run_loop.addTimer_forMode(timer, mode);
            }
        }

        #[unsafe(method(setPaused:))]
        fn set_paused(&self, paused: bool) {
            self.ivars().paused.set(paused);
        }

        #[unsafe(method(invalidate))]
        fn invalidate(&self) {
            if let Some(timer) = self.ivars().timer.get() {
                timer.invalidate();
            }
        }

        #[unsafe(method(tick:))]
        fn tick(&self, _: &NSTimer) {
            let state = self.ivars();
            if let Some(target) = state.target.load().filter(|_| !state.paused.get()) {
                // SAFETY: a display link's action takes the link, and returns nothing.
                unsafe { objc2::runtime::MessageReceiver::send_message::<_, ()>(&*target, state.action, (self,)) };
            }
        }
    }
);

/// Only the view's own class is changed. Other plugins, which ask before they call, see no difference.
pub fn supply(view: &NSView) {
    let wanted = sel!(displayLinkWithTarget:selector:);
    if view.respondsToSelector(wanted) {
        return;
    }
    let method: extern "C-unwind" fn(&NSView, Sel, &AnyObject, Sel) -> *mut TimerLink = link;
    // SAFETY: the encoding is that of `method`, which the runtime calls with those arguments.
    unsafe {
        let class = std::ptr::from_ref(view.class()).cast_mut();
        let method: Imp = std::mem::transmute(method);
        objc2::ffi::class_addMethod(class, wanted, method, c"@@:@:".as_ptr());
    }
}

extern "C-unwind" fn link(
    view: &NSView,
    _: Sel,
    target: &AnyObject,
    action: Sel,
) -> *mut TimerLink {
    let link = TimerLink::alloc(view.mtm()).set_ivars(State {
        target: Weak::new(target),
        action,
        paused: Cell::new(false),
        timer: OnceCell::new(),
    });
    // SAFETY: `init` is NSObject's.
    let link: Retained<TimerLink> = unsafe { msg_send![super(link), init] };
    Retained::autorelease_return(link)
}
