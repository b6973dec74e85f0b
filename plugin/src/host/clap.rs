//! The CLAP entry point.
//!
//! The host gets a copy of the framework's `clap_plugin` with a few functions replaced. The copy
//! has the same `plugin_data`, which is all that the framework's own functions look at.

use std::cell::Cell;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::{null, null_mut};
use std::sync::{Arc, OnceLock};

use clap_sys::entry::clap_plugin_entry;
use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_host_gui, clap_plugin_gui};
use clap_sys::ext::render::{
    CLAP_EXT_RENDER, CLAP_RENDER_OFFLINE, clap_plugin_render, clap_plugin_render_mode,
};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state, clap_plugin_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::ext::timer_support::{
    CLAP_EXT_TIMER_SUPPORT, clap_host_timer_support, clap_plugin_timer_support,
};
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::host::clap_host;
use clap_sys::id::{CLAP_INVALID_ID, clap_id};
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::stream::clap_istream;
use clap_sys::version::CLAP_VERSION;
use nice_plug::prelude::ClapPlugin;
use nice_plug::wrapper::clap::{PluginDescriptor, Wrapper};

use super::link::{Host, IS_LINUX, Link};
use super::reaper;

const TIMER_MILLISECONDS: u32 = 50;

static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };
static TIMER: clap_plugin_timer_support = clap_plugin_timer_support {
    on_timer: Some(on_timer),
};

/// A library holds one plugin.
pub const fn entry<P: ClapPlugin>() -> clap_plugin_entry {
    clap_plugin_entry {
        clap_version: CLAP_VERSION,
        init: Some(enter::<P>),
        deinit: Some(leave),
        get_factory: Some(get_factory::<P>),
    }
}

fn described<P: ClapPlugin>() -> &'static PluginDescriptor {
    static DESCRIPTOR: OnceLock<PluginDescriptor> = OnceLock::new();
    DESCRIPTOR.get_or_init(PluginDescriptor::for_plugin::<P>)
}

extern "C" fn enter<P: ClapPlugin>(_path: *const c_char) -> bool {
    nice_plug::wrapper::setup_logger::<P>();
    true
}

extern "C" fn leave() {}

unsafe fn text<'a>(text: *const c_char) -> &'a CStr {
    if text.is_null() {
        c""
    } else {
        unsafe { CStr::from_ptr(text) }
    }
}

unsafe extern "C" fn get_factory<P: ClapPlugin>(id: *const c_char) -> *const c_void {
    if unsafe { text(id) } == CLAP_PLUGIN_FACTORY_ID {
        let factory: &'static clap_plugin_factory = const {
            &clap_plugin_factory {
                get_plugin_count: Some(plugin_count),
                get_plugin_descriptor: Some(descriptor::<P>),
                create_plugin: Some(create::<P>),
            }
        };
        std::ptr::from_ref(factory).cast()
    } else {
        null()
    }
}

extern "C" fn plugin_count(_: *const clap_plugin_factory) -> u32 {
    1
}

extern "C" fn descriptor<P: ClapPlugin>(
    _: *const clap_plugin_factory,
    index: u32,
) -> *const clap_plugin_descriptor {
    if index == 0 {
        described::<P>().clap_plugin_descriptor()
    } else {
        null()
    }
}

/// It starts with what the host sees, so the host's pointer is a pointer to it.
#[repr(C)]
struct Instance {
    outer: clap_plugin,
    inner: clap_plugin,
    state: clap_plugin_state,
    render: clap_plugin_render,
    gui: clap_plugin_gui,
    host: *const clap_host,
    link: Arc<Link>,
    timer: Cell<Option<clap_id>>,
}

impl Instance {
    unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        unsafe { &*plugin.cast() }
    }
}

unsafe fn extension<T: Copy>(plugin: &clap_plugin, id: &CStr) -> Option<T> {
    unsafe {
        plugin.get_extension?(plugin, id.as_ptr())
            .cast::<T>()
            .as_ref()
            .copied()
    }
}

unsafe extern "C" fn create<P: ClapPlugin>(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    if host.is_null() || unsafe { text(id) } != described::<P>().clap_id() {
        return null();
    }
    let wrapper = unsafe { Wrapper::<P>::new(host) };
    let inner = *wrapper.clap_plugin.borrow();
    let extensions = unsafe {
        (
            extension(&inner, CLAP_EXT_STATE),
            extension(&inner, CLAP_EXT_RENDER),
            extension(&inner, CLAP_EXT_GUI),
        )
    };
    let ((Some(state), Some(render), Some(gui)), Some(link)) = (extensions, Link::announced())
    else {
        return null();
    };
    // The framework's `destroy` takes this reference back.
    let _ = Arc::into_raw(wrapper);
    let instance = Instance {
        outer: clap_plugin {
            init: Some(init),
            destroy: Some(destroy),
            get_extension: Some(get_extension),
            ..inner
        },
        inner,
        state: clap_plugin_state {
            load: Some(load),
            ..state
        },
        render: clap_plugin_render {
            set: Some(set_render_mode),
            ..render
        },
        gui: clap_plugin_gui {
            create: Some(create_window),
            ..gui
        },
        host,
        link,
        timer: Cell::new(None),
    };
    Box::into_raw(Box::new(instance)).cast()
}

unsafe extern "C" fn init(plugin: *const clap_plugin) -> bool {
    unsafe {
        let Instance {
            inner,
            host,
            link,
            timer,
            ..
        } = Instance::of(plugin);
        let name = text((**host).name).to_string_lossy().into_owned();
        link.habits().meet_clap_host(&name);
        timer.set(ClapHost(*host).start_timer());
        link.connect(Arc::new(ClapHost(*host)), name, false);
        inner.init.is_some_and(|init| init(plugin))
    }
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    let instance = unsafe { Box::from_raw(plugin.cast::<Instance>().cast_mut()) };
    if let Some(timer) = instance.timer.get() {
        ClapHost(instance.host).stop_timer(timer);
    }
    instance.link.disconnect();
    if let Some(destroy) = instance.inner.destroy {
        unsafe { destroy(&instance.inner) };
    }
}

unsafe extern "C" fn get_extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    unsafe {
        let instance = Instance::of(plugin);
        match text(id) {
            id if id == CLAP_EXT_STATE => (&raw const instance.state).cast(),
            id if id == CLAP_EXT_RENDER => (&raw const instance.render).cast(),
            id if id == CLAP_EXT_GUI => (&raw const instance.gui).cast(),
            id if id == CLAP_EXT_TAIL => (&raw const TAIL).cast(),
            id if id == CLAP_EXT_TIMER_SUPPORT => (&raw const TIMER).cast(),
            _ => instance
                .inner
                .get_extension
                .map_or(null(), |get| get(plugin, id)),
        }
    }
}

/// Endless. The framework forgets our wish to be called in silence whenever processing starts.
unsafe extern "C" fn tail(plugin: *const clap_plugin) -> u32 {
    let name = unsafe { text((*Instance::of(plugin).host).name) };
    // An Audio Unit has no endless tail, and Logic would add a day to a bounce.
    let is_audio_unit = name.to_str().is_ok_and(|name| name.contains("CLAP-as-AU"));
    if is_audio_unit { 0 } else { u32::MAX }
}

/// Qtractor 0.9 never answers a request for the main thread, so there we come and look. It also
/// takes any thread but the audio one for the main one, so our tasks never reach the framework's queue.
unsafe extern "C" fn on_timer(plugin: *const clap_plugin, _: clap_id) {
    unsafe {
        let Instance { inner, link, .. } = Instance::of(plugin);
        if let Some(on_main_thread) = inner.on_main_thread {
            on_main_thread(plugin);
        }
        link.serve();
    }
}

unsafe extern "C" fn load(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    unsafe {
        let Instance { inner, link, .. } = Instance::of(plugin);
        let load =
            extension::<clap_plugin_state>(inner, CLAP_EXT_STATE).and_then(|state| state.load);
        let loaded = load.is_some_and(|load| load(plugin, stream));
        if !loaded {
            link.state_was_refused();
        }
        loaded
    }
}

/// The framework would ask the host to restart us, and tell the mode only then.
unsafe extern "C" fn set_render_mode(
    plugin: *const clap_plugin,
    mode: clap_plugin_render_mode,
) -> bool {
    unsafe { Instance::of(plugin) }
        .link
        .habits()
        .set_offline(mode == CLAP_RENDER_OFFLINE);
    true
}

/// The framework would abort a host that lacks its own side of the extension.
unsafe extern "C" fn create_window(
    plugin: *const clap_plugin,
    api: *const c_char,
    floating: bool,
) -> bool {
    unsafe {
        let Instance { inner, host, .. } = Instance::of(plugin);
        let create = extension::<clap_plugin_gui>(inner, CLAP_EXT_GUI).and_then(|gui| gui.create);
        ClapHost(*host)
            .extension::<clap_host_gui>(CLAP_EXT_GUI)
            .is_some()
            && create.is_some_and(|create| create(plugin, api, floating))
    }
}

/// REAPER's `reaper_plugin_info_t`.
#[repr(C)]
struct ReaperInfo {
    caller_version: c_int,
    main_window: *mut c_void,
    register: *mut c_void,
    get_function: Option<unsafe extern "C" fn(*const c_char) -> *mut c_void>,
}

/// The host outlives its plugin, and the link drops this before the plugin goes.
struct ClapHost(*const clap_host);

// SAFETY: the pointer is followed on the main thread only.
unsafe impl Send for ClapHost {}
unsafe impl Sync for ClapHost {}

impl ClapHost {
    /// `T` must be the type that `id` names.
    unsafe fn extension<T>(&self, id: &CStr) -> Option<&T> {
        unsafe {
            (*self.0).get_extension?(self.0, id.as_ptr())
                .cast::<T>()
                .as_ref()
        }
    }

    fn timers(&self) -> Option<&clap_host_timer_support> {
        unsafe { self.extension(CLAP_EXT_TIMER_SUPPORT) }.filter(|_| IS_LINUX)
    }

    fn start_timer(&self) -> Option<clap_id> {
        let mut id = CLAP_INVALID_ID;
        unsafe { self.timers()?.register_timer?(self.0, TIMER_MILLISECONDS, &mut id) }.then_some(id)
    }

    fn stop_timer(&self, id: clap_id) {
        if let Some(stop) = self.timers().and_then(|timers| timers.unregister_timer) {
            unsafe { stop(self.0, id) };
        }
    }

    fn reaper_info(&self) -> Option<&ReaperInfo> {
        unsafe { self.extension(c"cockos.reaper_extension") }
    }
}

impl Host for ClapHost {
    fn mark_dirty(&self) {
        unsafe {
            if let Some(mark) = self
                .extension::<clap_host_state>(CLAP_EXT_STATE)
                .and_then(|state| state.mark_dirty)
            {
                mark(self.0);
            }
        }
    }

    fn reaper(&self) -> Option<&dyn reaper::Api> {
        self.reaper_info().map(|_| self as _)
    }
}

impl reaper::Api for ClapHost {
    fn function(&self, name: &CStr) -> *mut c_void {
        let get = self.reaper_info().and_then(|info| info.get_function);
        get.map_or(null_mut(), |get| unsafe { get(name.as_ptr()) })
    }

    fn project(&self) -> *mut c_void {
        type Context = unsafe extern "C" fn(*const clap_host, c_int) -> *mut c_void;
        unsafe {
            reaper::resolve::<Context>(self, c"clap_get_reaper_context")
                .map_or(null_mut(), |context| {
                    context(self.0, reaper::PARENT_PROJECT)
                })
        }
    }
}
