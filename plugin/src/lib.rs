//! Concord as a VST3 and CLAP plugin.
//!
//! The `editor`, the `engine` and the `host` send commands to the `document` and follow its
//! snapshots. None of them knows another: they are wired together here.

pub mod document;
mod editor;
mod engine;
mod host;
mod keeper;
mod params;

use std::cell::RefCell;
use std::sync::Arc;

use clap_sys::entry::clap_plugin_entry;
use nice_plug::prelude::*;

use document::{Command, Commands, Errand, Fields, Snapshot};
use editor::scene::HostApp;
use editor::screen::Screen;
use editor::window::Editor;
use engine::{Audio, Port, Reader, Steering, Worker};
use host::{Habits, Link};
use keeper::{Followers, Keeper};
use params::{Parameters, Store};

#[unsafe(no_mangle)]
#[allow(non_upper_case_globals)]
pub static clap_entry: clap_plugin_entry = host::clap::entry::<Concord>();

// On macOS this wraps `clap_entry` as an Audio Unit.
#[cfg(feature = "audio-unit")]
clap_wrapper::export_auv2!();

#[unsafe(no_mangle)]
#[allow(non_snake_case)]
pub extern "system" fn GetPluginFactory() -> *mut std::ffi::c_void {
    host::vst3::factory::<Concord>()
}

thread_local! {
    static CAUGHT: RefCell<Option<Option<Arc<Instance>>>> = const { RefCell::new(None) };
}

/// The main thread's part of a plugin.
pub struct Instance {
    commands: Commands,
    link: Arc<Link>,
    screen: Arc<Screen>,
    worker: Worker,
    keeper: Keeper,
}

impl Instance {
    fn start() -> (Arc<Self>, Audio) {
        let (commands, inbox) = Commands::channel();
        let (steering, program, orders) = engine::steering();
        let (link, screen) = (Link::new(commands.clone()), Arc::<Screen>::default());
        let wiring = Wiring {
            steering,
            reader: Reader::new(commands.clone()),
            link: link.clone(),
            screen: screen.clone(),
        };
        let instance = Self {
            worker: Worker::start(commands.clone(), orders),
            keeper: Keeper::start(inbox, wiring),
            commands,
            link,
            screen,
        };
        (Arc::new(instance), Audio::new(program))
    }

    /// With no host, and so no audio.
    pub fn alone() -> Arc<Self> {
        Self::start().0
    }

    /// The instance that `create` makes on this thread, for a host that links this crate and
    /// wants to act as the editor.
    pub fn catch<T>(create: impl FnOnce() -> T) -> (T, Option<Arc<Self>>) {
        CAUGHT.set(Some(None));
        (create(), CAUGHT.take().flatten())
    }

    /// Returns once the command has taken effect.
    pub fn apply(&self, command: Command) {
        self.commands.send(command);
        self.snapshot();
    }

    pub fn snapshot(&self) -> Arc<Snapshot> {
        self.keeper.snapshot()
    }

    pub fn save(&self) -> Fields {
        // A host may save straight after the last block of a bounce.
        self.worker.catch_up();
        self.keeper.save()
    }

    pub fn host_name(&self) -> String {
        self.link.name()
    }

    pub fn has_reaper(&self) -> bool {
        self.link.has_reaper()
    }
}

impl Store for Instance {
    fn save(&self) -> Fields {
        Instance::save(self)
    }

    fn load(&self, fields: &Fields) {
        // REAPER's undo of any edit reloads every plugin, which would take back chords and corrections.
        // An instance that the undo has just brought back has nothing to lose, and needs its state.
        let document = self.snapshot();
        let is_blank = document.timeline().is_empty() && !document.can_undo;
        if is_blank || !self.link.is_undoing() {
            self.apply(Command::Load(fields.clone()));
        }
    }
}

/// What the document's thread tells of each change.
struct Wiring {
    steering: Steering,
    reader: Reader,
    link: Arc<Link>,
    screen: Arc<Screen>,
}

impl Followers for Wiring {
    fn follow(&mut self, document: &Arc<Snapshot>, errands: Vec<Errand>) -> bool {
        self.steering.follow(document);
        if document.now.watched {
            // Worked out here, since the editor may be drawn on the host's main thread.
            let _ = (document.chart(), document.misfit());
        }
        self.screen.show(document.clone());
        self.reader.follow(document);
        self.link.hold_markers(document.preferences.first_marker_id);
        for errand in errands {
            match errand {
                Errand::MarkChanged => self.link.project_changed(),
                Errand::WriteMarkers(kind) => self.link.write_markers(kind, document.clone()),
            }
        }
        self.link.wake_main_thread(document.now.watched)
    }
}

/// What the framework holds. `process` touches only `audio`, the parameters and `habits`.
struct Concord {
    instance: Arc<Instance>,
    parameters: Arc<Parameters>,
    habits: Habits,
    audio: Audio,
}

impl Default for Concord {
    fn default() -> Self {
        let (instance, audio) = Instance::start();
        instance.link.announce();
        CAUGHT.with_borrow_mut(|net| net.as_mut().map(|net| net.replace(instance.clone())));
        Self {
            parameters: Arc::new(Parameters::new(instance.clone())),
            habits: instance.link.habits(),
            instance,
            audio,
        }
    }
}

const fn layout(inputs: u32, outputs: u32, name: &'static str) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(inputs),
        main_output_channels: NonZeroU32::new(outputs),
        names: PortNames {
            layout: Some(name),
            ..PortNames::const_default()
        },
        ..AudioIOLayout::const_default()
    }
}

impl Plugin for Concord {
    const NAME: &'static str = "Concord";
    const VENDOR: &'static str = "Concord";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] =
        &[layout(2, 2, "Stereo"), layout(1, 1, "Mono")];
    const MIDI_OUTPUT: MidiConfig = MidiConfig::Basic;

    type Editor = Editor;
    type SysExMessage = ();
    /// The only task is to do what waits for the main thread.
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.parameters.clone()
    }

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        let link = self.instance.link.clone();
        Box::new(move |()| link.serve())
    }

    fn editor(&mut self, executor: AsyncExecutor<Self>) -> Option<Self::Editor> {
        let Instance {
            commands,
            link,
            screen,
            ..
        } = &*self.instance;
        link.set_waker(move || executor.execute_gui(()));
        let link = link.clone();
        let daw = move || HostApp {
            name: link.name(),
            takes_markers: link.has_reaper(),
        };
        Some(Editor::new(screen.clone(), commands.clone(), daw))
    }

    fn activate(
        &mut self,
        _: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        self.audio
            .activate(config.sample_rate.into(), &self.instance.worker);
        true
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let offline = self.habits.is_offline();
        let block = self
            .audio
            .locate(context.transport(), buffer.samples(), offline);
        let mut port = Port {
            velocity: self.habits.velocity(self.parameters.velocity.value()),
            send: |note| context.try_send_event(note).is_ok(),
        };
        let bypassed = self.parameters.bypass.value();
        self.audio
            .process(buffer.as_slice(), &block, bypassed, &mut port);
        // Asleep in silence, we would miss a stop, leave notes hanging and play no timeline.
        ProcessStatus::KeepAlive
    }
}

impl ClapPlugin for Concord {
    const CLAP_ID: &'static str = "concord.chord-recogniser";
    const CLAP_DESCRIPTION: Option<&'static str> =
        Some("Names the chords of a track, with their basses");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = &[
        ClapFeature::AudioEffect,
        ClapFeature::Analyzer,
        ClapFeature::Mono,
        ClapFeature::Stereo,
    ];
}

impl Vst3Plugin for Concord {
    const VST3_CLASS_ID: [u8; 16] = *b"ConcordChordRecg";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Analyzer];
}
