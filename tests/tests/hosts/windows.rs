//! Real editor windows, on an X server of the test's own.

use std::process::Command;
use std::sync::Mutex;
use std::time::Duration;

use clack_extensions::gui::{GuiApiType, GuiConfiguration, PluginGui, Window};
use clack_host::prelude::{HostInfo, PluginEntry, PluginInstance};
use concord_tests::clap::{PLUGIN_ID, QTRACTOR};
use concord_tests::music::OTHER_PROGRESSION;
use concord_tests::pointer::Pointer;
use concord_tests::{built_library, eventually};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConnectionExt, CreateWindowAux, WindowClass};

use crate::support::*;

const UNDER_XVFB: &str = "CONCORD_UNDER_XVFB";
const EMBEDDED: GuiConfiguration = GuiConfiguration {
    api_type: GuiApiType::X11,
    is_floating: false,
};
const ROUNDS: usize = 20;

/// Runs one test again with an X server. Says `false` in that run.
fn rerun_under_xvfb(test: &str) -> bool {
    if std::env::var_os(UNDER_XVFB).is_some() {
        return false;
    }
    // Tests that start at once would all take the same free number.
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _turn = ONE_AT_A_TIME.lock();
    let rerun = Command::new("xvfb-run")
        .args(["-a", "-s", "-screen 0 1280x900x24"])
        .arg(std::env::current_exe().unwrap())
        .arg(format!("windows::{test}"))
        .env(UNDER_XVFB, "1")
        .output();
    let Ok(output) = rerun else {
        eprintln!("skipped: xvfb-run is not installed");
        return true;
    };
    let report = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(
        output.status.success() && report.contains(" 1 passed") && !report.contains("WARN"),
        "{report}"
    );
    true
}

fn parent_window(server: &impl Connection) -> u32 {
    let (id, root) = (server.generate_id().unwrap(), server.setup().roots[0].root);
    server
        .create_window(
            0,
            id,
            root,
            0,
            0,
            1200,
            800,
            0,
            WindowClass::INPUT_OUTPUT,
            0,
            &CreateWindowAux::new(),
        )
        .unwrap();
    server.map_window(id).unwrap().check().unwrap();
    id
}

fn open(host: &mut Host, parent: u32) {
    open_slowly(host, parent, Duration::ZERO);
}

/// In the `pause`, the document's news asks a window that is not shown yet for a frame.
fn open_slowly(host: &mut Host, parent: u32, pause: Duration) {
    let plugin = host.instance.plugin_handle();
    let gui: PluginGui = plugin.get_extension().unwrap();
    gui.create(&plugin, EMBEDDED).unwrap();
    std::thread::sleep(pause);
    unsafe { gui.set_parent(&plugin, Window::from_x11_handle(parent.into())) }.unwrap();
    gui.show(&plugin).unwrap();
}

fn close(host: &mut Host) {
    let plugin = host.instance.plugin_handle();
    plugin
        .get_extension::<PluginGui>()
        .unwrap()
        .destroy(&plugin);
}

#[test]
fn a_host_with_no_window_support_is_refused_rather_than_crashed() {
    let entry = unsafe { PluginEntry::load(built_library()) }.unwrap();
    let info = HostInfo::new("Bare host", "", "", "1").unwrap();
    let mut instance = PluginInstance::<()>::new(|_| (), |_| (), &entry, PLUGIN_ID, &info).unwrap();
    let plugin = instance.plugin_handle();
    assert!(
        plugin
            .get_extension::<PluginGui>()
            .unwrap()
            .create(&plugin, EMBEDDED)
            .is_err()
    );
}

#[test]
fn two_editors_open_and_close_twenty_times_while_their_instances_play() {
    if rerun_under_xvfb("two_editors") {
        return;
    }
    let (server, _) = x11rb::connect(None).unwrap();
    let children = |parent| {
        server
            .query_tree(parent)
            .unwrap()
            .reply()
            .unwrap()
            .children
            .len()
    };
    let music = [PROGRESSION.to_vec(), OTHER_PROGRESSION.repeat(2)];
    let mut tracks = music.map(|chords| {
        (
            Host::built(RATE),
            parent_window(&server),
            render(&chords, RATE),
            chords,
        )
    });
    for round in 0..ROUNDS {
        for (host, parent, audio, _) in &mut tracks {
            open(host, *parent);
            host.play(audio.chunks(audio.len() / ROUNDS).nth(round).unwrap());
            eventually("the window appears", || {
                host.idle();
                children(*parent) == 1
            });
        }
        for (host, parent, ..) in &mut tracks {
            close(host);
            eventually("the window goes", || children(*parent) == 0);
        }
    }
    let [
        (mut removed, .., first_chords),
        (mut kept, parent, _, second_chords),
    ] = tracks;
    open(&mut kept, parent);
    assert_heard(&removed.chart(), &bars(&first_chords, 0.0));
    drop(removed);
    assert_heard(&kept.chart(), &bars(&second_chords, 0.0));
    close(&mut kept);
}

#[test]
fn a_dropped_file_is_charted_a_pressed_chord_sounds_and_the_corner_asks_for_room() {
    if rerun_under_xvfb("a_dropped_file") {
        return;
    }
    let (server, _) = x11rb::connect(None).unwrap();
    let (mut host, shared) = Host::linked_as(QTRACTOR, RATE, None);
    let (parent, folder) = (parent_window(&server), tempfile::tempdir().unwrap());
    host.stop();
    open_slowly(&mut host, parent, Duration::from_secs(1));
    let children = || server.query_tree(parent).unwrap().reply().unwrap().children;
    eventually("the window appears", || !children().is_empty());
    let pointer = Pointer::over(children()[0]);

    eventually("the frame takes drops", || {
        pointer.proxy_of(parent).is_some()
    });
    let file = write_wav(folder.path(), &progression(), RATE as u32);
    pointer.drop_file(parent, &file);
    eventually("the file is charted", || shared.chart().has_chords());
    assert_heard(&shared.chart(), &bars(&PROGRESSION, 0.0));

    shared.set_midi_out(true);
    eventually("the first chord sounds", || {
        pointer.press((110, 400));
        let sound = host.process(&[&[0.0; 512], &[0.0; 512]]).remove(0);
        pointer.release((110, 400));
        sound.iter().any(|sample| *sample != 0.0)
    });
    assert_eq!(held(&host), keys(label("C:maj")));

    let size = || server.get_geometry(children()[0]).unwrap().reply().unwrap();
    let (first, mut patience) = (size(), Duration::ZERO);
    eventually("the host is asked", || {
        let (x, y) = (size().width as i16 - 7, size().height as i16 - 7);
        pointer.press((x, y));
        // A press and a move that fall into one frame miss the grip.
        patience += Duration::from_millis(300);
        std::thread::sleep(patience);
        pointer.move_to((x + 50, y + 30));
        std::thread::sleep(patience);
        pointer.release((x + 50, y + 30));
        let wanted = host.wanted_size();
        wanted.is_some_and(|(width, _)| width >= u32::from(first.width) + 50)
    });
    close(&mut host);
    eventually("the frame is as it was", || {
        pointer.proxy_of(parent).is_none()
    });
}
