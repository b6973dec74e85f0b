//! What is saved with the project.

use std::collections::BTreeMap;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use concord_core::chord::{Detail, Notation, Voicing};
use concord_core::timeline::{Grid, Meter, Snap, TempoMap};
use concord_plugin::document::{Edit, MidiSource, Notice, Preference};
use concord_tests::eventually;
use concord_tests::music::OTHER_PROGRESSION;
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::decompress_to_vec_zlib;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::support::*;

type Fields = BTreeMap<String, String>;

const VERSION_1: &[u8] = include_bytes!("fixtures/state-v1.clap-state");

/// The bytes under the compression.
fn payload(shared: &Remote) -> Vec<u8> {
    decompress_to_vec_zlib(&BASE64.decode(&shared.save()["state"][2..]).unwrap()).unwrap()
}

fn with_payload(payload: &[u8]) -> Fields {
    [(
        "state".into(),
        format!("2:{}", BASE64.encode(compress_to_vec_zlib(payload, 1))),
    )]
    .into()
}

#[test]
fn everything_comes_back_in_a_new_instance_that_never_opened_its_editor() {
    let (mut host, shared) = Host::linked(RATE, None);
    host.play(&progression());
    shared.correct(4.0..6.0, label("F#:hdim7/b3"));
    let mut settings = shared.settings();
    (settings.detail, settings.snap, settings.notation) =
        (Detail::Sevenths, Snap::Beat, Notation::Nashville);
    shared.set_settings(settings);
    shared.set_frozen(true);
    shared.set_midi_out(true);
    shared.set_window_size((1000.0, 640.0));
    let state = host.save();

    let (mut reopened, restored) = Host::linked(48_000.0, None);
    assert!(reopened.restore(&state));
    assert_eq!(restored.chart(), shared.chart());
    assert_eq!(
        (restored.settings(), restored.window_size()),
        (settings, Some((1000.0, 640.0)))
    );
    assert!(restored.frozen() && restored.midi_out() && !restored.can_undo());
    let mut built = Host::load();
    assert!(built.restore(&state));
    assert!(built.save() == state);
}

#[test]
fn the_state_of_version_1_still_loads() {
    let (mut host, shared) = Host::linked(RATE, None);
    assert!(host.restore(VERSION_1));
    assert_eq!(shared.notices(), []);
    let mut expected = bars(&PROGRESSION, 0.0);
    expected[2].1 = label("F#:hdim7/b3");
    assert_changes(&changes(&shared.chart()), &expected, 1e-6);
    let settings = shared.settings();
    assert_eq!(
        (settings.detail, settings.snap, settings.notation),
        (Detail::Sevenths, Snap::Beat, Notation::Nashville)
    );
    assert_eq!(shared.window_size(), Some((1000.0, 640.0)));
    assert!(shared.frozen() && shared.midi_out());
}

/// All that version 2 added. With `CONCORD_WRITE_FIXTURE` set to a path, it is written there.
#[test]
fn the_state_of_version_2_still_loads() {
    let (mut host, shared) = Host::linked(RATE, None);
    let mut song = Timeline::default();
    song.record(&spans(&bars(&PROGRESSION, 0.0)));
    song.song_grid = TempoMap::steady(80.0, Meter::COMMON, 0.5);
    shared.edit(Edit::Place(song.into(), 4.0));
    shared.correct(6.0..8.0, label("E:min7"));
    shared.edit(Edit::SetKey(8.0..12.0, "Dm".parse().ok()));
    shared.set(|it| {
        (it.grid, it.transpose, it.capo, it.voicing) = (Grid::Song, 2, 3, Voicing::Smooth)
    });
    shared.prefer(Preference::MidiSource(MidiSource::Live));
    shared.prefer(Preference::Quiet(true));
    if let Some(path) = std::env::var_os("CONCORD_WRITE_FIXTURE") {
        std::fs::write(path, host.save()).unwrap();
    }

    let (mut reopened, restored) = Host::linked(RATE, None);
    let fixture = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/hosts/fixtures/state-v2.clap-state"
    );
    assert!(reopened.restore(&std::fs::read(fixture).unwrap()));
    assert_eq!(
        (restored.notices(), restored.settings()),
        (vec![], shared.settings())
    );
    assert_eq!(
        restored.snapshot().preferences,
        shared.snapshot().preferences
    );
    let chart = restored.chart();
    assert_changes(&changes(&chart), &changes(&shared.chart()), 1e-6);
    assert_eq!(
        (chart.bpm(), chart.key_at(10.0).to_string()),
        (Some(80.0), "Em".into())
    );
    // They came from a file, so the track's silence is no news.
    reopened.play_pass(4.0, &silence(8.0));
    assert_eq!(restored.chart().silent, []);
}

#[test]
fn audio_from_before_a_load_stays_out_of_the_loaded_timeline() {
    let (mut host, _) = Host::linked(RATE, None);
    let empty = host.save();
    host.play(&progression());
    assert!(host.restore(&empty));
    host.play(&render(&OTHER_PROGRESSION, RATE));
    assert_heard(&host.chart(), &bars(&OTHER_PROGRESSION, 8.0));
}

#[test]
fn two_hours_of_incompressible_evidence_stay_under_a_megabyte() {
    let ((mut host, shared), mut random) = (Host::linked(RATE, None), StdRng::seed_from_u64(2));
    let bounds: Vec<_> = (0..=2 * 7200)
        .map(|index| (f64::from(index) + random.random_range(0.0..0.9)) / 2.0)
        .collect();
    let span = |pair: &[f64]| Span {
        start: pair[0],
        end: pair[1],
        evidence: Evidence::from_bytes(random.random()),
    };
    let spans: Vec<_> = bounds.windows(2).map(span).collect();
    shared.record(spans);
    let size = host.save().len();
    assert!((500_000..1_000_000).contains(&size), "{size} bytes");
}

#[test]
fn state_that_is_cut_short_or_has_a_wrong_byte_is_reported_and_changes_nothing() {
    let (mut host, shared) = Host::linked(RATE, None);
    write_in(&shared, &bars(&OTHER_PROGRESSION, 0.0));
    let before = host.save();
    let mut garbled = VERSION_1.to_vec();
    let middle = &mut garbled[VERSION_1.len() / 2];
    *middle = if *middle == b'A' { b'B' } else { b'A' };
    for damaged in (0..VERSION_1.len())
        .step_by(29)
        .map(|length| &VERSION_1[..length])
        .chain([&garbled[..]])
    {
        host.restore(damaged);
        assert_eq!(
            shared.notices(),
            [Notice::DamagedState],
            "{} bytes",
            damaged.len()
        );
        assert!(host.save() == before);
        shared.dismiss(&Notice::DamagedState);
    }
}

#[test]
fn newer_state_is_reported_and_survives_saving_beside_what_we_add() {
    let current = payload(&Remote::new());
    let mut newer_timeline = current.clone();
    newer_timeline[current.iter().position(|byte| *byte == b'\n').unwrap() + 1] += 1;
    let newer_states = [
        [
            ("state".into(), "3:anything".into()),
            ("more".into(), "of it".into()),
        ]
        .into(),
        with_payload(&newer_timeline),
        with_payload(b"{\"settings\":{\"snap\":\"triplet\"},\"preferences\":{}}\n"),
    ];
    for newer in newer_states {
        let shared = Remote::new();
        shared.load(&newer);
        assert_eq!(shared.notices(), [Notice::NewerState]);
        write_in(&shared, &bars(&PROGRESSION, 0.0));

        let reopened = Remote::new();
        reopened.load(&shared.save());
        assert_eq!(
            (reopened.notices(), reopened.chart()),
            (vec![Notice::NewerState], shared.chart())
        );
        let saved = reopened.save();
        assert!(newer.iter().all(|(name, value)| saved[name] == *value));
    }
}

fn mutate(bytes: &[u8], random: &mut StdRng) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..random.random_range(1..4) {
        let at = random.random_range(0..bytes.len());
        match random.random_range(0..5) {
            0 => bytes[at] = random.random(),
            1 => bytes[at] ^= 1 << random.random_range(0..8),
            2 => bytes.insert(at, random.random()),
            3 => bytes[at..].iter_mut().take(9).for_each(|byte| *byte = 0xFF),
            _ => drop(bytes.remove(at)),
        }
    }
    bytes
}

#[test]
fn fuzzed_state_loads_or_is_reported_and_always_saves_again() {
    let ((mut host, shared), mut random) = (Host::linked(RATE, None), StdRng::seed_from_u64(3));
    assert!(host.restore(VERSION_1));
    let (sound, mut loaded) = (payload(&shared), 0);
    for round in 0..3000 {
        // Most rounds go under zlib's checksum, or the header's parser would see nothing.
        if round % 10 == 0 {
            host.restore(&mutate(VERSION_1, &mut random));
        } else {
            shared.load(&with_payload(&mutate(&sound, &mut random)));
        }
        if shared.notices().is_empty() {
            loaded += 1;
            let again = Remote::new();
            again.load(&shared.save());
            assert_eq!(
                (again.notices(), again.chart()),
                (vec![], shared.chart()),
                "round {round}"
            );
        }
    }
    assert!((20..2900).contains(&loaded), "{loaded} loaded");
}

#[test]
fn the_host_is_told_of_new_chords_corrections_and_settings() {
    let (mut host, shared) = Host::linked(RATE, None);
    let changes: [fn(&mut Host, &Remote); 5] = [
        |_, shared| shared.correct(0.0..1.0, label("D")),
        |_, shared| shared.undo(),
        |_, shared| {
            let mut settings = shared.settings();
            settings.slash_chords = false;
            shared.set_settings(settings);
        },
        |_, shared| shared.set_midi_out(true),
        |host, _| {
            host.play(&progression());
            host.transport.playing = false;
            host.play(&[0.0; 512]);
        },
    ];
    for change in changes {
        assert!(!host.take_dirty());
        change(&mut host, &shared);
        eventually("the host is told", || host.take_dirty());
    }
}

#[test]
fn a_chosen_model_is_used_and_when_it_is_gone_the_shipped_one_is_with_a_message() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mein Modell ü.safetensors");
    let shipped = Model::shipped();
    let zeros = shipped
        .parameters()
        .iter()
        .map(|(name, weights)| (name.clone(), weights.zeros_like().unwrap()));
    let deaf = Model::new(shipped.config().clone(), zeros.collect()).unwrap();
    std::fs::write(&path, deaf.to_bytes().unwrap()).unwrap();
    let (mut host, shared) = Host::linked(RATE, None);
    shared.set_model_path(Some(path.clone()));
    let state = host.save();
    host.play(&progression());
    assert_ne!(changes(&host.chart()), straight_run());
    assert!(!shared.chart().entries.is_empty() && shared.notices().is_empty());

    let spoil: [fn(&std::path::Path); 2] = [
        |path| std::fs::write(path, "no model").unwrap(),
        |path| std::fs::remove_file(path).unwrap(),
    ];
    for spoil in spoil {
        spoil(&path);
        let (mut host, shared) = Host::linked(RATE, None);
        assert!(host.restore(&state));
        host.play(&progression());
        assert_eq!(changes(&host.chart()), straight_run());
        assert!(shared.notices()[0].to_string().contains("mein Modell ü"));
        assert_eq!(shared.model_path(), Some(path.clone()));
        shared.set_model_path(None);
        eventually("the message goes", || shared.notices().is_empty());
    }
}
