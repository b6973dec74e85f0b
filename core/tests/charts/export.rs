use crate::{Project, bytes, chord, file, heard, label, read_back, spans, text};
use concord_core::chord::{PitchClass, PitchSet};
use concord_core::export::{Format, voicing, write_file};
use concord_core::timeline::{Chart, Meter, Settings, TempoMap, Timeline};
use midly::{MetaMessage, MidiMessage, Smf, TrackEventKind};
use serde_json::{Value, json};
use std::fs;
use std::io::{Cursor, Read};
use std::process::Command;

const AWKWARD: &str = "a,\"b\" <c> & 'é♭'\t\n\0d";
const AWKWARD_ON_ONE_LINE: &str = "a,\"b\" <c> & 'é♭'   d";

/// At 90 BPM in 3/4, a bar to a chord, with a silent bar first and an unplayed one later.
fn song() -> Chart {
    let mut timeline = heard(0.0, 2.0, "N E B/D# C#m7");
    timeline.record(&spans(10.0, 2.0, "Am"));
    timeline.correct(10.0..12.0, label("E"));
    timeline.tempo = TempoMap::constant(90.0, Meter::new(3, 4).unwrap());
    timeline.tuning_cents = Some(-20.04);
    timeline.chart(&Settings::default())
}

/// The song with markers at 2, 4, 6 and 10 seconds, and their names.
fn awkward_song() -> (Chart, [&'static str; 4]) {
    let mut chart = song();
    chart.entries[3].name = AWKWARD.into();
    (chart, ["E", "B/D#", AWKWARD_ON_ONE_LINE, "E"])
}

fn midi_events(bytes: &[u8]) -> Vec<(u32, TrackEventKind<'_>)> {
    let smf = Smf::parse(bytes).unwrap();
    assert_eq!(
        (smf.header.format, smf.tracks.len()),
        (midly::Format::SingleTrack, 1)
    );
    let mut tick = 0;
    let timed = smf.tracks[0].iter().map(|event| {
        tick += event.delta.as_int();
        (tick, event.kind)
    });
    timed.collect()
}

fn project_xml(chart: &Chart) -> String {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes(Format::Dawproject, chart))).unwrap();
    let mut read = |name| {
        let mut xml = String::new();
        archive
            .by_name(name)
            .unwrap()
            .read_to_string(&mut xml)
            .unwrap();
        xml
    };
    assert!(
        roxmltree::Document::parse(&read("metadata.xml"))
            .unwrap()
            .root_element()
            .has_tag_name("MetaData")
    );
    read("project.xml")
}

fn attributes(xml: &str, tag: &str, attribute: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(xml).unwrap();
    let nodes = document.descendants().filter(|node| node.has_tag_name(tag));
    nodes
        .map(|node| node.attribute(attribute).unwrap().to_owned())
        .collect()
}

#[test]
fn mir_eval_reads_a_lab_that_covers_everything_from_zero() {
    let Some(read) = read_back("lab", file(Format::Lab, &song()).path()) else {
        return;
    };
    assert_eq!(
        read,
        json!([
            [0.0, 2.0, "N"],
            [2.0, 4.0, "E:maj"],
            [4.0, 6.0, "B:maj/3"],
            [6.0, 8.0, "C#:min7"],
            [8.0, 10.0, "N"],
            [10.0, 12.0, "E:maj"]
        ])
    );
}

#[test]
fn jams_validates_its_file() {
    let Some(read) = read_back("jams", file(Format::Jams, &song()).path()) else {
        return;
    };
    assert_eq!(
        read,
        json!([
            [0.0, 2.0, "N"],
            [2.0, 4.0, "E:maj"],
            [4.0, 6.0, "B:maj/3"],
            [6.0, 8.0, "C#:min7"],
            [10.0, 12.0, "E:maj"]
        ])
    );
}

#[test]
fn json_holds_key_tuning_and_each_chord() {
    let read: Value = serde_json::from_slice(&bytes(Format::Json, &awkward_song().0)).unwrap();
    assert_eq!(
        [&read["version"], &read["key"], &read["tuning_cents"]],
        [&json!(1), &json!("E"), &json!(-20.0)]
    );
    assert_eq!(
        read["chords"][4],
        json!({"start": 10.0, "end": 12.0, "start_beat": 15.0, "label": "E:maj", "name": "E", "root": "E", "bass": "E", "confidence": 1.0, "corrected": true})
    );
    assert_eq!(
        [&read["chords"][2]["bass"], &read["chords"][3]["name"]],
        ["D#", AWKWARD]
    );
}

#[test]
fn python_reads_the_reaper_csv() {
    let (chart, names) = awkward_song();
    let Some(read) = read_back("csv", file(Format::ReaperCsv, &chart).path()) else {
        return;
    };
    let row = |number: usize, time| json!([format!("M{number}"), names[number - 1], time, "", ""]);
    let header = json!(["#", "Name", "Start", "End", "Length"]);
    assert_eq!(
        read,
        json!([
            header,
            row(1, "0:02.000"),
            row(2, "0:04.000"),
            row(3, "0:06.000"),
            row(4, "0:10.000")
        ])
    );
}

#[test]
fn audacity_labels_are_three_columns() {
    let (chart, names) = awkward_song();
    let mut reader = csv::ReaderBuilder::new();
    let mut reader = reader
        .delimiter(b'\t')
        .quoting(false)
        .has_headers(false)
        .from_reader(Cursor::new(bytes(Format::Audacity, &chart)));
    let rows: Vec<(f64, f64, String)> = reader.deserialize().map(Result::unwrap).collect();
    let expected = [2.0, 4.0, 6.0, 10.0]
        .into_iter()
        .zip(names)
        .map(|(start, name)| (start, start + 2.0, name.to_owned()));
    assert_eq!(rows, expected.collect::<Vec<_>>());
}

#[test]
fn dawproject_markers_are_in_beats_unless_the_tempo_changes() {
    let (mut chart, names) = awkward_song();
    let xml = project_xml(&chart);
    assert_eq!(attributes(&xml, "Marker", "name"), names);
    assert_eq!(
        attributes(&xml, "Marker", "time"),
        ["3.000000", "6.000000", "9.000000", "15.000000"]
    );
    let header = [
        ("Markers", "timeUnit"),
        ("Tempo", "value"),
        ("TimeSignature", "numerator"),
    ];
    assert_eq!(
        header.map(|(tag, name)| attributes(&xml, tag, name).concat()),
        ["beats", "90", "3"]
    );

    let mut timeline = Timeline::default();
    Project(vec![(0.0, 90.0, 0.0), (5.0, 140.0, 0.0)]).play(&mut timeline, 0.0..12.0, 0.01);
    chart.tempo = timeline.tempo;
    let xml = project_xml(&chart);
    assert_eq!(attributes(&xml, "Markers", "timeUnit"), ["seconds"]);
    assert_eq!(attributes(&xml, "Marker", "time")[3], "10.000000");
}

#[test]
fn wav_cues_are_silent_and_ffprobe_finds_them() {
    let (chart, names) = awkward_song();
    let wav = file(Format::WavCues, &chart);
    let mut reader = hound::WavReader::open(&wav).unwrap();
    assert!(reader.duration() > 12 * reader.spec().sample_rate);
    assert!(reader.samples::<i16>().all(|sample| sample.unwrap() == 0));

    let probe = Command::new("ffprobe")
        .args(["-v", "error", "-show_chapters", "-of", "json"])
        .arg(wav.path())
        .output();
    let Ok(output) = probe else {
        return eprintln!("skipped: ffprobe is absent");
    };
    let read: Value = serde_json::from_slice(&output.stdout).unwrap();
    let cues = read["chapters"]
        .as_array()
        .unwrap()
        .iter()
        .map(|cue| [&cue["start_time"], &cue["tags"]["title"]]);
    let expected = ["2.000000", "4.000000", "6.000000", "10.000000"]
        .into_iter()
        .zip(names)
        .map(<[_; 2]>::from);
    assert_eq!(cues.collect::<Vec<_>>(), expected.collect::<Vec<_>>());
}

#[test]
fn wav_cues_stream_their_silence_and_refuse_what_wav_cannot_hold() {
    let chart = |start| heard(start, 2.0, "C").chart(&Settings::default());
    Format::WavCues
        .write(&chart(12.0 * 3600.0), std::io::sink())
        .unwrap();
    let error = Format::WavCues
        .write(&chart(14.0 * 3600.0), std::io::sink())
        .unwrap_err();
    assert!(error.to_string().contains("13 hours"));
}

#[test]
fn midi_has_a_marker_and_a_voicing_for_each_chord() {
    let (chart, names) = awkward_song();
    let bytes = bytes(Format::Midi, &chart);
    let (mut held, mut markers, mut struck) = (Vec::new(), Vec::new(), Vec::new());
    let events = midi_events(&bytes);
    for (tick, event) in &events {
        match event {
            TrackEventKind::Meta(MetaMessage::Marker(name)) => {
                assert_eq!(held, [0; 0], "notes end before the next marker");
                markers.push((*tick, str::from_utf8(name).unwrap()));
            }
            TrackEventKind::Midi {
                message: MidiMessage::NoteOn { key, .. },
                ..
            } => {
                held.push(key.as_int());
                struck.push((*tick, key.as_int()));
            }
            TrackEventKind::Midi {
                message: MidiMessage::NoteOff { key, .. },
                ..
            } => held.retain(|held| *held != key.as_int()),
            _ => {}
        }
    }
    assert_eq!(
        markers,
        [3, 6, 9, 15]
            .map(|beats| beats * 960)
            .into_iter()
            .zip(names)
            .collect::<Vec<_>>()
    );
    assert_eq!(struck[4..8], [39, 59, 63, 66].map(|key| (6 * 960, key)));
    assert_eq!(held, [0; 0]);
    assert!(events.contains(&(
        0,
        TrackEventKind::Meta(MetaMessage::TimeSignature(3, 2, 24, 8))
    )));
    assert_eq!(
        events.last(),
        Some(&(18 * 960, TrackEventKind::Meta(MetaMessage::EndOfTrack)))
    );
}

#[test]
fn voicings_have_every_tone_over_the_bass() {
    for chord in ["C5", "Am/C", "C/D", "G13/F"]
        .into_iter()
        .flat_map(|symbol| (0..12).map(|up| chord(symbol).transposed(up)))
    {
        let keys: Vec<_> = voicing(chord).collect();
        let class = |key: &u8| PitchClass::new((*key).into());
        assert!(keys.len() >= 3 && keys.is_sorted_by(|a, b| a < b));
        assert_eq!(
            (
                class(&keys[0]),
                keys.iter().map(class).collect::<PitchSet>()
            ),
            (chord.bass(), chord.pitches())
        );
    }
}

#[test]
fn after_ten_minutes_midi_markers_are_on_time_in_beats_and_in_seconds() {
    let changing = Project(vec![
        (0.0, 93.7, 0.0),
        (200.3, 141.0, 0.0),
        (400.0, 141.0, -0.5),
        (500.0, 91.0, 0.0),
    ]);
    for (project, from, told) in [
        (&Project::steady(93.7), 0.0, true),
        (&changing, 0.0, true),
        (&changing, 450.0, true),
        (&Project::steady(120.0), 0.0, false),
    ] {
        let pairs = ((600.0 - from) / 5.0) as usize;
        let mut timeline = heard(from, 2.5, &"C G ".repeat(pairs));
        if told {
            project.play(&mut timeline, from..600.0, 512.0 / 48_000.0);
        }
        let chart = timeline.chart(&Settings::default());
        let bytes = bytes(Format::Midi, &chart);
        let ticks = midi_events(&bytes)
            .into_iter()
            .filter(|(_, event)| matches!(event, TrackEventKind::Meta(MetaMessage::Marker(_))));
        let ticks: Vec<_> = ticks.map(|(tick, _)| f64::from(tick)).collect();
        assert_eq!(ticks.len(), 2 * pairs);
        let read = read_back("midi", file(Format::Midi, &chart).path());
        for (at, tick) in ticks.iter().enumerate() {
            let truth = project.position(from + 2.5 * at as f64);
            assert!(
                (tick / 960.0 - truth.beats).abs() * 60.0 / truth.bpm < 0.003,
                "marker {at}"
            );
            if let Some(read) = &read {
                assert!(
                    (read[at][0].as_f64().unwrap() - truth.seconds).abs() < 0.003,
                    "marker {at}: {}",
                    read[at]
                );
            }
        }
    }
}

#[test]
fn the_lead_sheet_is_in_bars_or_else_in_clock_times() {
    let mut timeline = heard(2.0, 1.0, "C C Am F G G G G C C");
    assert_eq!(
        text(Format::Chart, &timeline.chart(&Settings::default())),
        "Key: C\n  0:02.000  C\n  0:04.000  Am\n  0:05.000  F\n  0:06.000  G\n  0:10.000  C\n"
    );
    timeline.tempo = TempoMap::constant(120.0, Meter::COMMON);
    assert_eq!(
        text(Format::Chart, &timeline.chart(&Settings::default())),
        "Key: C\nTempo: 120.0 BPM, 4/4\n\n   2 | C        | Am . F . | G        | G        |\n   6 | C        |\n"
    );
}

#[test]
fn a_pre_roll_is_cut_at_zero() {
    let chart = heard(-3.0, 2.0, "F C G").chart(&Settings::default());
    assert_eq!(
        text(Format::Lab, &chart),
        "0.000\t1.000\tC:maj\n1.000\t3.000\tG:maj\n"
    );
    assert_eq!(text(Format::Text, &chart), "  0:00.000  C\n  0:01.000  G\n");
}

#[test]
fn silence_gives_valid_files_without_markers() {
    let silence = heard(0.0, 30.0, "N").chart(&Settings::default());
    assert_eq!(text(Format::Lab, &silence), "0.000\t30.000\tN\n");
    for chart in [silence, Chart::default()] {
        assert!(!chart.has_chords());
        assert_eq!(text(Format::Audacity, &chart), "");
        assert_eq!(text(Format::ReaperCsv, &chart), "#,Name,Start,End,Length\n");
        assert_eq!(
            attributes(&project_xml(&chart), "Markers", "timeUnit"),
            [""; 0]
        );
        assert_eq!(
            midi_events(&bytes(Format::Midi, &chart)).last().unwrap().0,
            0
        );
        assert!(
            hound::WavReader::new(Cursor::new(bytes(Format::WavCues, &chart)))
                .unwrap()
                .duration()
                > 0
        );
        for format in [Format::Json, Format::Jams] {
            assert!(
                serde_json::from_slice::<Value>(&bytes(format, &chart))
                    .unwrap()
                    .is_object()
            );
        }
    }
}

#[test]
fn formats_parse_from_their_names() {
    assert!(
        Format::ALL
            .iter()
            .all(|format| format.name().parse() == Ok(*format))
    );
    assert!(
        "mp3"
            .parse::<Format>()
            .unwrap_err()
            .to_string()
            .contains("reaper-csv")
    );
}

#[test]
fn a_failed_write_says_why_and_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("chörds.wav");
    write_file(&path, b"first").unwrap();
    write_file(&path, b"old").unwrap();
    let too_long = heard(14.0 * 3600.0, 2.0, "C").chart(&Settings::default());
    let error = Format::WavCues
        .save(&too_long, &path)
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("chörds.wav") && error.contains("13 hours"),
        "{error}"
    );

    let error = write_file(&folder.path().join("missing/chords.lab"), b"new")
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("chords.lab") && error.contains("os error"),
        "{error}"
    );
    assert!(write_file(folder.path(), b"new").is_err());
    assert_eq!(fs::read(&path).unwrap(), b"old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}
