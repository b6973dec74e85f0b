//! The editor on Windows, worked with mouse and keyboard. `xtask/cross.sh editor` runs
//! this under wine, at 100% and at 150%.

#![cfg(windows)]

mod clap_plugin;
mod daw;
mod picture;
mod track;
mod user;
mod vst3_plugin;
mod window;

use std::sync::atomic::Ordering::SeqCst;

use concord_core::chord::Label;
use concord_core::decode::{Evidence, Span};
use concord_tests::eventually;
use concord_tests::music::{
    BAR_SECONDS, OTHER_PROGRESSION, PROGRESSION, labels, render, write_wav,
};
use concord_tests::remote::Remote;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{VK_RETURN, VK_SPACE};

use clap_plugin::Clap;
use daw::{Daw, Plugin};
use picture::Picture;
use vst3_plugin::Vst3;
use window::{Point, Window};

// Places in the editor, in its own units.
const SIZE: Point = (1040, 640);
const FIRST_CHORD: Point = (100, 370);
const CHORD_FIELD: Point = (756, 564);
const DRAG_MIDI: Point = (24, 614);
const OPEN_AUDIO: Point = (870, 614);
const EDGE: Point = (5, 320);
const GRIP: Point = (1033, 633);

const ACCENT: [u8; 3] = [110, 226, 200];
const TEXT_FIELD: [u8; 3] = [17, 19, 26];

/// The system's scaling. It is given, not asked for, so that one that is ignored shows.
fn percent() -> i32 {
    std::env::var("CONCORD_SCALE").map_or(100, |percent| percent.parse().unwrap())
}

fn scaled((x, y): Point) -> Point {
    (x * percent() / 100, y * percent() / 100)
}

/// A project with four chords, as the framework saves it.
fn project() -> Vec<u8> {
    let span = |(bar, label)| Span {
        start: f64::from(bar) * BAR_SECONDS,
        end: f64::from(bar + 1) * BAR_SECONDS,
        evidence: Evidence::of(label),
    };
    let instance = Remote::new();
    instance.record((0..).zip(labels(&PROGRESSION)).map(span).collect());
    let state = serde_json::json!({"version": "0.1.0", "params": {}, "fields": instance.save()});
    state.to_string().into()
}

/// A host with the editor open. Screenshots are taken under its name, the last as it goes.
struct Desk {
    daw: Daw,
    name: &'static str,
}

impl Desk {
    fn open<P: Plugin>(name: &'static str) -> Self {
        let daw = Daw::start::<P>(project());
        let desk = Self { daw, name };
        desk.open_editor();
        desk
    }

    fn open_editor(&self) {
        self.daw.run(|plugin, frame| plugin.open_editor(frame));
        eventually("the editor is drawn", || self.colour(DRAG_MIDI) == ACCENT);
    }

    fn editor(&self) -> Window {
        self.daw.frame.child().unwrap()
    }

    fn at(&self, place: Point) -> Point {
        self.daw.frame.on_screen(scaled(place))
    }

    fn picture(&self) -> Option<Picture> {
        // Asked without a pause, the main thread would never get to draw.
        user::pause();
        let frame = self.daw.frame;
        frame.on_its_thread(|| frame.child().map(Picture::of))
    }

    fn colour(&self, place: Point) -> [u8; 3] {
        self.picture().unwrap().colour(scaled(place))
    }

    fn screenshot(&self, moment: &str) {
        if let Some(folder) = std::env::var_os("CONCORD_SCREENSHOTS")
            && let Some(picture) = self.picture()
        {
            let name = format!("{}-{moment}.bmp", self.name);
            std::fs::write(std::path::Path::new(&folder).join(name), picture.bmp()).unwrap();
        }
    }

    fn saved_chords(&self) -> Vec<Label> {
        let state = self.daw.run(|plugin, _| plugin.save());
        let chart = concord_tests::clap::open_state(&state).chart();
        chart.entries.iter().map(|entry| entry.label).collect()
    }

    #[track_caller]
    fn assert_size(&self, size: Point) {
        eventually("frame and editor have the size", || {
            [self.daw.frame.size(), self.editor().size()] == [scaled(size); 2]
        });
    }

    /// Exactly one press must reach the host, of all since this was last asked.
    #[track_caller]
    fn assert_space_reaches_the_host(&self) {
        user::press(VK_SPACE);
        eventually("a key reaches the host", || !self.daw.keys().is_empty());
        assert_eq!(std::mem::take(&mut *self.daw.keys()), [VK_SPACE]);
    }
}

impl Drop for Desk {
    fn drop(&mut self) {
        self.screenshot("end");
    }
}

fn fits_its_frame_and_resizes<P: Plugin>(name: &'static str) {
    let desk = Desk::open::<P>(name);
    desk.assert_size(SIZE);
    desk.screenshot("opened");

    let larger = (SIZE.0 + 60, SIZE.1 + 40);
    user::hold(desk.at(GRIP));
    eventually("the press arrives", || {
        desk.editor().mouse_holder() == Some(desk.editor())
    });
    // egui misses a press if the pointer has left by the next frame, so the first move is short.
    for (right, down) in [(2, 2), (60, 40)] {
        user::point(desk.at((GRIP.0 + right, GRIP.1 + down)));
        // Wine, like macOS, says so even while the button is down.
        desk.editor().tell_of_pointer_leaving();
        desk.assert_size((SIZE.0 + right, SIZE.1 + down));
    }
    user::release();
    desk.assert_size(larger);

    desk.daw.run(|plugin, _| plugin.close_editor());
    assert_eq!(desk.daw.frame.child(), None);
    desk.daw.run(|plugin, frame| plugin.open_editor(frame));
    desk.assert_size(larger);
    eventually("the editor is drawn again", || {
        desk.colour((DRAG_MIDI.0, DRAG_MIDI.1 + 40)) == ACCENT
    });
}

#[test]
#[ignore = "takes over the desktop"]
fn the_vst3_editor_fits_its_frame_and_resizes() {
    fits_its_frame_and_resizes::<Vst3>("vst3");
}

#[test]
#[ignore = "takes over the desktop"]
fn the_clap_editor_fits_its_frame_and_resizes() {
    fits_its_frame_and_resizes::<Clap>("clap");
}

#[test]
#[ignore = "takes over the desktop"]
fn keys_reach_the_host_except_while_a_chord_is_typed() {
    let desk = Desk::open::<Clap>("keys");
    user::click(desk.at(FIRST_CHORD));
    eventually("the chord is selected", || {
        desk.colour(CHORD_FIELD) == TEXT_FIELD
    });
    desk.assert_space_reaches_the_host();

    user::click(desk.at(CHORD_FIELD));
    eventually("typing begins", || desk.editor().has_focus());
    user::type_text("F#m7 ");
    desk.screenshot("typing");
    user::press(VK_RETURN);
    let typed: Label = "F#:min7".parse().unwrap();
    eventually("the chord is corrected", || desk.saved_chords()[0] == typed);
    eventually("typing ends", || !desk.editor().has_focus());
    desk.assert_space_reaches_the_host();
}

#[test]
#[ignore = "takes over the desktop"]
fn midi_is_dragged_to_a_track_twice() {
    let desk = Desk::open::<Vst3>("drag");
    let (track, drops) = (desk.daw.track.on_screen((50, 50)), &desk.daw.drops);
    for count in 1..=2 {
        user::hold(desk.at(DRAG_MIDI));
        let on_the_button = desk.at((DRAG_MIDI.0 + 60, DRAG_MIDI.1));
        user::glide(desk.at(DRAG_MIDI), on_the_button);
        eventually("the drag has the mouse", || {
            (desk.editor().mouse_holder()).is_some_and(|holder| holder != desk.editor())
        });
        user::glide(on_the_button, track);
        eventually("the track is entered", || {
            user::point(track);
            drops.hovered.load(SeqCst)
        });
        user::release();
        eventually("the file is dropped", || drops.files().len() == count);
    }
    let files = drops.files().clone();
    let midi = std::fs::read(&files[0]).unwrap();
    assert!(midi.starts_with(b"MThd") && midi.windows(3).any(|text| text == b"G/B"));
    assert_eq!(files[0], files[1]);
    desk.assert_space_reaches_the_host();
}

#[test]
#[ignore = "takes over the desktop"]
fn a_dropped_file_is_charted() {
    let (desk, folder) = (Desk::open::<Vst3>("drop"), tempfile::tempdir().unwrap());
    let audio = render(&OTHER_PROGRESSION[..1], 22_050.0);
    let (before, track) = (desk.saved_chords(), desk.daw.track.on_screen((50, 50)));
    user::hold(track);
    (desk.daw).drag_from_track(write_wav(folder.path(), &audio, 22_050));
    user::glide(track, desk.at(FIRST_CHORD));
    eventually("the editor offers to take it", || {
        desk.colour(EDGE) == ACCENT
    });
    desk.screenshot("hovering");
    user::release();
    eventually("its chord arrives", || desk.saved_chords() != before);
}

#[test]
#[ignore = "takes over the desktop"]
fn a_file_dialog_belongs_to_the_frame_and_outlives_the_editor() {
    let desk = Desk::open::<Vst3>("dialog");
    user::click(desk.at(OPEN_AUDIO));
    let dialog = || Window::titled("Open audio");
    eventually("the dialog opens", || dialog().is_some());
    assert_eq!(dialog().unwrap().top_owner(), desk.daw.frame);
    desk.daw.run(|plugin, _| plugin.close_editor());
    eventually("the dialog closes", || {
        dialog().inspect(|dialog| dialog.close()).is_none()
    });
    desk.open_editor();
    user::click(desk.at(FIRST_CHORD));
    eventually("the host's window takes clicks again", || {
        desk.colour(CHORD_FIELD) == TEXT_FIELD
    });
}
