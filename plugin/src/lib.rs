//! Concord as a VST3 and CLAP plugin.
//!
//! The audio thread only copies (`engine`), a worker analyses, and the editor draws what they
//! leave in [`shared::Shared`]. `host` wraps the framework's entry points to reach the host itself.

pub mod editor;
mod engine;
mod history;
pub mod host;
mod notice;
mod params;
pub mod shared;
mod state;

use std::sync::Arc;

use nice_plug::prelude::*;

use engine::{Feed, Notes, Worker};
use params::Parameters;
use shared::Shared;

/// The audio thread's side of an instance.
struct Concord {
    shared: Arc<Shared>,
    parameters: Arc<Parameters>,
    worker: Worker,
    feed: Option<Feed>,
    notes: Notes,
}

impl Default for Concord {
    fn default() -> Self {
        let shared = host::handed_over().unwrap_or_default();
        let worker = Worker::start(shared.clone());
        Self {
            parameters: Arc::new(Parameters::new(shared.clone(), worker.listener())),
            shared,
            worker,
            feed: None,
            notes: Notes::default(),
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

    type Editor = host::ClosesFully<editor::Editor>;
    type SysExMessage = ();
    /// The only task is to do what waits for the main thread.
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.parameters.clone()
    }

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        let shared = self.shared.clone();
        Box::new(move |()| host::serve(&shared))
    }

    fn editor(&mut self, executor: AsyncExecutor<Self>) -> Option<Self::Editor> {
        self.shared.host.set_waker(move || executor.execute_gui(()));
        editor::create(self.shared.clone()).map(host::ClosesFully)
    }

    fn activate(
        &mut self,
        _: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        // At the same rate the pass goes on: only the transport says where one ends.
        let sample_rate = f64::from(config.sample_rate);
        if self
            .feed
            .as_ref()
            .is_none_or(|feed| feed.sample_rate() != sample_rate)
        {
            self.feed = self.worker.connect(sample_rate);
        }
        // With no feed the user has a notice, and the audio still passes.
        true
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        buffer
            .as_slice()
            .iter_mut()
            .for_each(|channel| flush_subnormals(channel));
        let signals = &self.shared.signals;
        let chord = self.feed.as_mut().and_then(|feed| {
            let bypassed = self.parameters.bypass.value();
            feed.process(
                buffer.as_slice_immutable(),
                context.transport(),
                bypassed,
                signals,
            );
            feed.chord().filter(|_| signals.midi_out())
        });
        let velocity = self.parameters.velocity.value() as f32 / 127.0;
        self.notes.play(chord, velocity, |event| {
            context.try_send_event(event).is_ok()
        });
        if self.notes.any_held() {
            // A host that put us to sleep in the silence would leave them hanging.
            ProcessStatus::Tail(context.transport().sample_rate as u32)
        } else {
            ProcessStatus::Normal
        }
    }
}

/// The one change to the audio, over 750 dB down: CLAP's validator rejects subnormal output.
fn flush_subnormals(samples: &mut [f32]) {
    const SIGN: u32 = 1 << 31;
    const EXPONENT: u32 = 0xFF << 23;
    for sample in samples {
        let bits = sample.to_bits();
        *sample = f32::from_bits(if bits & EXPONENT == 0 {
            bits & SIGN
        } else {
            bits
        });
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
