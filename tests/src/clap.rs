//! A CLAP host on clack, with one plugin. The calling thread is its main and its audio thread.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use clack_extensions::audio_ports_config::PluginAudioPortsConfig;
use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::{HostState, HostStateImpl, PluginState};
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_host::events::event_types::{NoteOffEvent, NoteOnEvent, ParamValueEvent};
use clack_host::extensions::prelude::*;
use clack_host::prelude::*;
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::ext::timer_support::{
    CLAP_EXT_TIMER_SUPPORT, clap_host_timer_support, clap_plugin_timer_support,
};
use clap_sys::host::clap_host;
use concord_core::timeline::Chart;
use concord_plugin::document::Notice;

use crate::library::{built_library, restore_panic_hook};
use crate::remote::Remote;
use crate::transport::Transport;
use crate::{allocations, reaper};

pub const PLUGIN_ID: &CStr = c"concord.chord-recogniser";
const LARGEST_BLOCK: usize = 8192;
const NAME: &str = "Test host";
/// A host of this name behaves as Qtractor 0.9 does: it has timers, ignores requests for the main
/// thread, takes any thread for that one, and casts velocities to a byte.
pub const QTRACTOR: &str = "qtractorClapPlugin";

#[derive(Default)]
pub struct Requests {
    callback: AtomicBool,
    is_qtractor: bool,
    has_timer: AtomicBool,
    dirty_marks: AtomicUsize,
    wanted_size: Mutex<Option<(u32, u32)>>,
    reaper: Option<Arc<reaper::Project>>,
}

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {}

    fn request_process(&self) {}

    fn request_callback(&self) {
        self.callback.store(!self.is_qtractor, SeqCst);
    }
}

impl HostGuiImpl for Requests {
    fn resize_hints_changed(&self) {}

    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        *self.wanted_size.lock().unwrap() = Some((size.width, size.height));
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _: bool) {}
}

impl HostThreadCheckImpl for Requests {
    fn is_main_thread(&self) -> bool {
        true
    }

    fn is_audio_thread(&self) -> bool {
        true
    }
}

pub struct MainThread<'a>(&'a Requests, std::thread::ThreadId);

impl<'a> MainThreadHandler<'a> for MainThread<'a> {}

impl HostStateImpl for MainThread<'_> {
    fn mark_dirty(&self) {
        // A call from another thread does not count.
        self.0
            .dirty_marks
            .fetch_add(usize::from(std::thread::current().id() == self.1), SeqCst);
    }
}

pub struct Handlers;

impl HostHandlers for Handlers {
    type Shared<'a> = Requests;
    type MainThread<'a> = MainThread<'a>;
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, requests: &Requests) {
        builder.register::<HostState>().register::<HostGui>();
        if requests.is_qtractor {
            builder.register::<TimerExtension>();
            builder.register::<HostThreadCheck>();
        }
        if requests.reaper.is_some() {
            builder.register::<ReaperExtension>();
        }
    }
}

/// A note that the plugin sent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Note {
    /// Of audio since the host was made.
    pub seconds: f64,
    pub key: u8,
    /// From 1 to 127, or 0 for a release.
    pub velocity: u8,
}

pub struct Host {
    processor: Option<PluginAudioProcessor<Handlers>>,
    pub instance: PluginInstance<Handlers>,
    pub transport: Transport,
    pub block: usize,
    pub notes: Vec<Note>,
    /// What the plugin's `process` took for the last block.
    pub callback_time: Duration,
    sample_rate: f64,
    channels: usize,
    elapsed: f64,
    ports: [AudioPorts; 2],
    events: [EventBuffer; 2],
}

impl Host {
    /// With the library that users get, not yet activated.
    pub fn load() -> Self {
        Self::new(
            &unsafe { PluginEntry::load(built_library()) }.unwrap(),
            NAME,
            None,
        )
    }

    /// With the library that users get, in stereo.
    pub fn built(sample_rate: f64) -> Self {
        let mut host = Self::load();
        host.activate(sample_rate, 2);
        host
    }

    /// With the plugin linked into this program, so that a test can act as its editor, and any
    /// allocation in `process` fails the test.
    pub fn linked(sample_rate: f64, reaper: Option<Arc<reaper::Project>>) -> (Self, Arc<Remote>) {
        Self::linked_as(NAME, sample_rate, reaper)
    }

    pub fn linked_as(
        name: &str,
        sample_rate: f64,
        reaper: Option<Arc<reaper::Project>>,
    ) -> (Self, Arc<Remote>) {
        let entry =
            unsafe { PluginEntry::load_from_raw(&concord_plugin::clap_entry, c"") }.unwrap();
        restore_panic_hook();
        let (mut host, shared) = Remote::catch(|| Self::new(&entry, name, reaper));
        host.activate(sample_rate, 2);
        (host, shared)
    }

    fn new(entry: &PluginEntry, name: &str, reaper: Option<Arc<reaper::Project>>) -> Self {
        let info = HostInfo::new(name, "", "", "1").unwrap();
        let requests = |_: &()| Requests {
            reaper,
            is_qtractor: name == QTRACTOR,
            ..Requests::default()
        };
        let thread = std::thread::current().id();
        Self {
            processor: None,
            instance: PluginInstance::<Handlers>::new(
                requests,
                |requests| MainThread(requests, thread),
                entry,
                PLUGIN_ID,
                &info,
            )
            .unwrap(),
            transport: Transport::default(),
            block: 512,
            notes: Vec::new(),
            callback_time: Duration::ZERO,
            sample_rate: 0.0,
            channels: 0,
            elapsed: 0.0,
            ports: [(); 2].map(|()| AudioPorts::with_capacity(2, 1)),
            events: [(); 2].map(|()| EventBuffer::with_capacity(256)),
        }
    }

    /// Deactivates first if need be.
    pub fn activate(&mut self, sample_rate: f64, channels: usize) {
        self.deactivate();
        let plugin = self.instance.plugin_handle();
        let layouts: PluginAudioPortsConfig = plugin.get_extension().unwrap();
        layouts
            .select(&plugin, ClapId::new(u32::from(channels == 1)))
            .unwrap();
        let configuration = PluginAudioConfiguration {
            sample_rate,
            min_frames_count: 1,
            max_frames_count: LARGEST_BLOCK as u32,
        };
        self.processor = Some(
            self.instance
                .activate(|_, _| (), configuration)
                .unwrap()
                .into(),
        );
        (self.sample_rate, self.channels) = (sample_rate, channels);
    }

    pub fn deactivate(&mut self) {
        if let Some(processor) = self.processor.take() {
            self.instance.deactivate(processor.into_stopped());
        }
    }

    /// Stops processing and resets. The next block starts it again.
    pub fn restart_processing(&mut self) {
        let processor = self.processor.as_mut().unwrap();
        processor.ensure_processing_stopped().reset();
    }

    pub fn set_offline(&mut self, offline: bool) {
        let plugin = self.instance.plugin_handle();
        let mode = if offline {
            RenderMode::Offline
        } else {
            RenderMode::Realtime
        };
        plugin
            .get_extension::<PluginRender>()
            .unwrap()
            .set(&plugin, mode)
            .unwrap();
    }

    /// It takes effect with the next block. A stepped value counts from the lowest step.
    pub fn set_parameter(&mut self, name: &str, value: f64) {
        let (plugin, mut buffer) = (self.instance.plugin_handle(), ParamInfoBuffer::new());
        let parameters: PluginParams = plugin.get_extension().unwrap();
        let id = (0..parameters.count(&plugin)).find_map(|index| {
            let info = parameters.get_info(&plugin, index, &mut buffer)?;
            (info.name == name.as_bytes()).then_some(info.id)
        });
        self.events[0].push(&ParamValueEvent::new(
            0,
            id.unwrap(),
            Pckn::match_all(),
            value,
        ));
    }

    pub fn set_bypass(&mut self, bypass: bool) {
        self.set_parameter("Bypass", bypass.into());
    }

    /// Plays the same on every channel, as fast as the plugin takes it.
    pub fn play(&mut self, mono: &[f32]) {
        for block in mono.chunks(self.block) {
            self.process(&[block, block][..self.channels]);
        }
    }

    /// Processes one block, moves the transport on, and returns the output.
    pub fn process(&mut self, channels: &[&[f32]]) -> Vec<Vec<f32>> {
        let length = channels[0].len();
        let mut inputs: Vec<_> = channels.iter().map(|channel| channel.to_vec()).collect();
        let mut outputs = vec![vec![0.0; length]; channels.len()];
        let ([input_ports, output_ports], [to_plugin, from_plugin]) =
            (&mut self.ports, &mut self.events);
        let audio_in = input_ports.with_input_buffers([AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_input_only(
                inputs.iter_mut().map(InputChannel::variable),
            ),
        }]);
        let mut audio_out = output_ports.with_output_buffers([AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_output_only(
                outputs.iter_mut().map(Vec::as_mut_slice),
            ),
        }]);
        let (processor, transport) = (self.processor.as_mut().unwrap(), self.transport.to_clap());
        let processor = processor.ensure_processing_started().unwrap();
        let start = Instant::now();
        let status = allocations::forbid(|| {
            processor.process(
                &audio_in,
                &mut audio_out,
                &to_plugin.as_input(),
                &mut from_plugin.as_output(),
                None,
                Some(&transport),
            )
        })
        .unwrap();
        self.callback_time = start.elapsed();
        // Any other answer would let a host skip silent blocks.
        assert_eq!(status, ProcessStatus::Continue);

        let is_qtractor = self.instance.access_shared_handler(|it| it.is_qtractor);
        let byte = |velocity: f64| {
            if is_qtractor {
                velocity as u8
            } else {
                (127.0 * velocity).round() as u8
            }
        };
        for event in from_plugin.iter() {
            let on = event
                .as_event::<NoteOnEvent>()
                .map(|note| (note.key(), byte(note.velocity())));
            let (key, velocity) = on
                .or(event.as_event::<NoteOffEvent>().map(|note| (note.key(), 0)))
                .unwrap();
            self.notes.push(Note {
                seconds: self.elapsed + f64::from(event.header().time()) / self.sample_rate,
                key: key.into_specific().unwrap() as u8,
                velocity,
            });
        }
        self.events.iter_mut().for_each(EventBuffer::clear);
        self.elapsed += length as f64 / self.sample_rate;
        self.transport.advance(length as f64 / self.sample_rate);
        outputs
    }

    /// `T` must be the type that `id` names.
    unsafe fn extension<T: Copy>(&self, id: &CStr) -> T {
        let plugin = self.instance.raw_instance();
        unsafe {
            *plugin.get_extension.unwrap()(plugin, id.as_ptr())
                .cast::<T>()
                .as_ref()
                .unwrap()
        }
    }

    pub fn tail(&self) -> u32 {
        unsafe {
            self.extension::<clap_plugin_tail>(CLAP_EXT_TAIL)
                .get
                .unwrap()(self.instance.raw_instance())
        }
    }

    /// Stops the transport, and waits until all that was played has settled.
    pub fn stop(&mut self) {
        self.transport.playing = false;
        self.play(&[0.0; 64]);
        self.save();
    }

    /// Plays from a time, and stops.
    pub fn play_pass(&mut self, seconds: f64, mono: &[f32]) {
        self.transport.seek(seconds);
        self.transport.playing = true;
        self.play(mono);
        self.stop();
    }

    /// One turn of the main loop.
    pub fn idle(&mut self) {
        if self
            .instance
            .access_shared_handler(|it| it.has_timer.load(SeqCst))
        {
            unsafe {
                let timers: clap_plugin_timer_support = self.extension(CLAP_EXT_TIMER_SUPPORT);
                timers.on_timer.unwrap()(self.instance.raw_instance(), 0);
            }
        }
        if self
            .instance
            .access_shared_handler(|requests| requests.callback.swap(false, SeqCst))
        {
            self.instance.call_on_main_thread_callback();
        }
    }

    /// Whether the plugin has said that the project changed since this was last asked.
    pub fn take_dirty(&mut self) -> bool {
        self.idle();
        self.instance
            .access_shared_handler(|requests| requests.dirty_marks.swap(0, SeqCst) > 0)
    }

    /// The size that the editor last asked of its frame.
    pub fn wanted_size(&mut self) -> Option<(u32, u32)> {
        self.idle();
        self.instance
            .access_shared_handler(|requests| *requests.wanted_size.lock().unwrap())
    }

    pub fn save(&mut self) -> Vec<u8> {
        let (plugin, mut state) = (self.instance.plugin_handle(), Vec::new());
        plugin
            .get_extension::<PluginState>()
            .unwrap()
            .save(&plugin, &mut state)
            .unwrap();
        state
    }

    /// Says whether the plugin took it.
    pub fn restore(&mut self, mut state: &[u8]) -> bool {
        let plugin = self.instance.plugin_handle();
        plugin
            .get_extension::<PluginState>()
            .unwrap()
            .load(&plugin, &mut state)
            .is_ok()
    }

    /// The chords that the project would have if it were saved now.
    pub fn chart(&mut self) -> Arc<Chart> {
        // A CLAP state is the framework's JSON after its length.
        open_state(&self.save()[8..]).chart()
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.deactivate();
    }
}

/// Loads the framework's JSON with no host.
pub fn open_state(json: &[u8]) -> Arc<Remote> {
    let mut state: serde_json::Value = serde_json::from_slice(json).unwrap();
    let shared = Remote::new();
    shared.load(&serde_json::from_value(state["fields"].take()).unwrap());
    // A chosen model is loaded on another thread, so its notice may or may not have come yet.
    let is_about_the_model = |notice: &Notice| matches!(notice, Notice::ModelUnusable { .. });
    let notices = shared.notices();
    assert!(notices.iter().all(is_about_the_model), "{notices:?}");
    shared
}

#[derive(Clone, Copy)]
struct TimerExtension;

unsafe impl Extension for TimerExtension {
    const IDENTIFIERS: &[&CStr] = &[CLAP_EXT_TIMER_SUPPORT];
    type ExtensionSide = HostExtensionSide;

    unsafe fn from_raw(_: RawExtension<HostExtensionSide>) -> Self {
        Self
    }
}

unsafe impl ExtensionImplementation<Handlers> for TimerExtension {
    const IMPLEMENTATION: RawExtensionImplementation =
        RawExtensionImplementation::new(&clap_host_timer_support {
            register_timer: Some(register_timer),
            unregister_timer: Some(unregister_timer),
        });
}

unsafe extern "C" fn register_timer(host: *const clap_host, _: u32, id: *mut u32) -> bool {
    unsafe {
        *id = 0;
        !swap_timer(host, true)
    }
}

unsafe extern "C" fn unregister_timer(host: *const clap_host, _: u32) -> bool {
    unsafe { swap_timer(host, false) }
}

/// Says whether there was one.
unsafe fn swap_timer(host: *const clap_host, on: bool) -> bool {
    unsafe {
        HostWrapper::<Handlers>::handle(host, |host| Ok(host.shared().has_timer.swap(on, SeqCst)))
    }
    .unwrap_or_default()
}

/// REAPER's `reaper_plugin_info_t`.
#[repr(C)]
struct ReaperInfo {
    caller_version: c_int,
    main_window: usize,
    register: usize,
    get_function: unsafe extern "C" fn(*const c_char) -> *mut c_void,
}

#[derive(Clone, Copy)]
struct ReaperExtension;

unsafe impl Extension for ReaperExtension {
    const IDENTIFIERS: &[&CStr] = &[c"cockos.reaper_extension"];
    type ExtensionSide = HostExtensionSide;

    unsafe fn from_raw(_: RawExtension<HostExtensionSide>) -> Self {
        Self
    }
}

unsafe impl ExtensionImplementation<Handlers> for ReaperExtension {
    const IMPLEMENTATION: RawExtensionImplementation =
        RawExtensionImplementation::new(&ReaperInfo {
            caller_version: 0x20E,
            main_window: 0,
            register: 0,
            get_function,
        });
}

unsafe extern "C" fn get_function(name: *const c_char) -> *mut c_void {
    match unsafe { CStr::from_ptr(name) } {
        name if name == c"clap_get_reaper_context" && !reaper::is_withheld(name) => {
            context as *mut c_void
        }
        name => reaper::function(name),
    }
}

unsafe extern "C" fn context(host: *const clap_host, selector: c_int) -> *const reaper::Project {
    let project =
        unsafe { HostWrapper::<Handlers>::handle(host, |host| Ok(host.shared().reaper.clone())) };
    project
        .flatten()
        .map_or(std::ptr::null(), |project| project.parent(selector as u32))
}
