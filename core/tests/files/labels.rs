//! Label files as people save them.

use std::fs;
use std::io::Write;
use std::path::Path;

use concord_core::labels::{self, Interval, LabelError};
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use serde_json::json;

const CLEAN: &str = "0\t1.5\tN\n1.5\t62.25\tBb:7(b9,13)/3\n62.25\t64\tF#:min\n";

fn expected() -> Vec<Interval> {
    let rows = [
        (0.0, 1.5, "N"),
        (1.5, 62.25, "Bb:7(b9,13)/3"),
        (62.25, 64.0, "F#:min"),
    ];
    rows.map(|(start, end, label)| Interval {
        start,
        end,
        label: label.parse().unwrap(),
    })
    .into()
}

fn read(bytes: impl AsRef<[u8]>) -> Result<Vec<Interval>, LabelError> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("song.lab");
    fs::write(&path, bytes).unwrap();
    labels::read(&path)
}

fn jams(namespace: &str) -> String {
    let data = expected().into_iter().map(|Interval { start, end, label }| json!({"time": start, "duration": end - start, "value": label.to_string(), "confidence": null}));
    let beats = json!({"namespace": "beat", "data": [{"time": 0, "duration": 0, "value": 1}]});
    format!(
        "{:#}",
        json!({"annotations": [beats, {"namespace": namespace, "data": Vec::from_iter(data)}]})
    )
}

#[test]
fn every_unicode_form_reads_alike() {
    for text in [
        CLEAN.into(),
        format!("\u{feff}{CLEAN}"),
        format!("\u{feff}{}", jams("chord")),
    ] {
        let forms: [Vec<u8>; 5] = [
            text.bytes().collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.chars()
                .flat_map(|c| u32::from(c).to_le_bytes())
                .collect(),
            text.chars()
                .flat_map(|c| u32::from(c).to_be_bytes())
                .collect(),
        ];
        for bytes in forms {
            assert_eq!(read(bytes).unwrap(), expected());
        }
    }
    assert_eq!(
        read([b"d\xe9but\tfin\taccord\n", CLEAN.as_bytes()].concat()).unwrap(),
        expected()
    );
}

#[test]
fn every_way_of_writing_the_table_reads_alike() {
    let forms = [
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', " \n\n\t\t\n"),
        CLEAN.replace('\t', "   "),
        CLEAN.replace('\t', "\u{a0}"),
        CLEAN.replace('\t', ","),
        CLEAN.replace('\t', ", "),
        CLEAN.replace('.', ","),
        CLEAN.replace('.', ",").replace('\t', " "),
        CLEAN.replace('.', ",").replace('\t', ";"),
        format!(
            "\"{}",
            CLEAN
                .replace('.', ",")
                .replace('\t', "\",\"")
                .replace('\n', "\"\n\"")
        ),
        CLEAN.replace('b', "♭").replace('#', "♯"),
        CLEAN.replace(",13", ", 13").replace('N', "N.C."),
        CLEAN.replace("62.25", "1:02.25"),
        CLEAN.replace("62.25", "6.225e1"),
        CLEAN.replace('\n', "\t0.9\n"),
        CLEAN.replace('\n', " 0.9\n"),
        CLEAN.replace('\n', " # checked\n\\\t100.0\t200.0\n"),
        format!("start\tend\tchord\n{CLEAN}"),
        format!(
            "99 Problems, take 2\n\n# a comment\nStart (s);End (s);Label\n{}",
            CLEAN.trim()
        ),
        CLEAN.lines().rev().collect::<Vec<_>>().join("\n"),
        CLEAN
            .replace("\t62.25", "\t62.26")
            .replace("\t1.5", "\t1.49999999"),
        format!("{CLEAN}1.5 1.5 C\n62.25 64 F#:min\n"),
    ];
    for text in forms {
        assert_eq!(
            read(&text).map_err(|error| error.to_string()),
            Ok(expected()),
            "{text:?}"
        );
    }
}

#[test]
fn jams_reads_in_each_harte_namespace_and_in_the_dense_form() {
    let data = json!({"time": [0, 1.5, 62.25], "duration": [1.5, 60.75, 1.75], "value": ["N", "B♭:7(b9,13)/3", "F#:min"]});
    let dense = json!({"annotations": [{"data": data, "namespace": "chord"}]}).to_string();
    for text in [
        jams("chord"),
        jams("chord_harte"),
        jams("chord_jparser_harte"),
        dense,
    ] {
        assert_eq!(read(text).unwrap(), expected());
    }
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

#[test]
fn jams_reads_with_pythons_non_numbers_and_gzipped() {
    for word in ["NaN", "Infinity", "-Infinity"] {
        let title = r#"{"title": "NaN \" \\", "#;
        let text = jams("chord").replace("null", word).replacen('{', title, 1);
        assert_eq!(read(&text).unwrap(), expected());
        assert_eq!(read(gzipped(text.as_bytes())).unwrap(), expected());
    }
    let message = |bytes: &[u8]| read(bytes).unwrap_err().to_string();
    let timeless = jams("chord").replace("62.25", "NaN");
    assert!(message(timeless.as_bytes()).contains("not a number"));
    assert!(message(jams("chord").replace("F#:min", "NaN").as_bytes()).contains("`NaN`"));
    assert!(message(&gzipped(CLEAN.as_bytes())[..30]).contains("gzip"));
    assert!(message(&gzipped(&[b' '; 1 << 20]).repeat(500)).contains("over the limit"));
}

#[test]
fn symbols_and_chordinos_rows_read_as_harte_labels_do() {
    let clean = read("0 1.5 N\n1.5 3 D:maj/3\n3 4.5 F#:hdim7\n4.5 6 Eb:aug\n6 8 A:min6").unwrap();
    let chordino =
        "0.0,\"N\"\n1.5,\"D/F#\"\n3.0,\"F#m7b5\"\n4.5,\"Ebaug\"\n6.0,\"Am6\"\n8.0,\"N\"\n";
    let bare = chordino.replace('"', "");
    let forms = [
        "0 1.5 N.C.\n1.5 3 D/F♯\n3 4.5 F#ø7\n4.5 6 Eb+\n6 8 Am6".into(),
        chordino.into(),
        format!("time,chord\n{bare}"),
        format!("\"01 Song, take 2.wav\",{}", chordino.replace('\n', "\n,")),
        bare.replace(',', "\t"),
        bare.replace(',', ": "),
        bare.replace(',', ";").replace('.', ","),
        bare.lines().rev().collect::<Vec<_>>().join("\n"),
    ];
    for text in forms {
        let found = read(&text).map_err(|error| error.to_string());
        assert_eq!(found.as_ref(), Ok(&clean), "{text:?}");
    }
    let whole_seconds = read("0,1,\"C\"\n1,3,\"N\"").unwrap();
    assert_eq!(whole_seconds, read("0 1 C\n1 3 N").unwrap());
}

#[test]
fn a_fault_names_the_file_the_line_and_the_cause() {
    let bad_jams = jams("chord").replace("\"N\"", "\"H:maj\"");
    let jams_line = bad_jams
        .lines()
        .position(|line| line.contains("H:maj"))
        .unwrap()
        + 1;
    let cases = [
        ("0 1 C\r\n\r\n1 2 H:maj", ", line 3", "H:maj"),
        ("0 1 C\n1 2 C wrong", ", line 2", "Cwrong"),
        ("0 1\n", ", line 1", "chord is missing"),
        ("O.5 1 C\n1 2 G", ", line 1", "O.5"),
        ("0 C\n1 G", ", line 2", "has no end"),
        ("0 H7\n1 C\n2 N", ", line 1", "H7"),
        ("0 C\n1 H7\n2 N", ", line 2", "H7"),
        (
            "0 C\n1 2 G\n2 N",
            ", line 2",
            "expected a start and a chord",
        ),
        ("0 1 C\n1 G\n2 3 N", ", line 2", "expected a start, an end"),
        ("0 1 C\n1 2 a", ", line 2", "capital"),
        ("C 0 1\nG 1 2", ", line 1", "expected a start, an end"),
        ("0 1 C\n1 NaN G", ", line 2", "NaN"),
        ("0,5,1,5,C", ", line 1", "`1`"),
        ("0 4 C\n2 6 G", ", line 2", "overlaps"),
        ("0 4 C\n4 2 G", ", line 2", "ends before it starts"),
        ("-3 4 C", ", line 1", "no time in a recording"),
        ("start end label\n", "", "no chord labels"),
        ("RIFF\0\0\0\0WAVE", "", "not a text file"),
        ("Some\nprose\n", "", "not a label file"),
        ("{\"annotations\": [", "", "not a JAMS file"),
        (
            "{\"annotations\": [], \"sandbox\": {\"type\": \"score\"}}",
            "",
            "not in seconds",
        ),
        (&jams("chord_roman"), "", "chord_roman"),
        (&bad_jams, &format!(", line {jams_line}"), "H:maj"),
    ];
    for (text, line, cause) in cases {
        let message = read(text).expect_err(text).to_string();
        assert!(
            message.contains(&format!("song.lab{line}: ")) && message.contains(cause),
            "{message}"
        );
    }
}

#[test]
fn mutated_files_give_an_error_or_orderly_intervals() {
    let pieces = [
        "\n", "\r", "\t", " ", ",", ".", ":", ";", "\"", "(", ")", "/", "*", "#", "♭", "-", "e",
        "0", "7", "1e308", "inf", "\0", "\u{feff}", "{", "[", "N",
    ];
    let originals = [
        CLEAN.to_owned(),
        jams("chord"),
        "0.0,\"N\"\n1.5,\"D/F#\"\n3.0,\"N\"\n".into(),
    ];
    let mut random = StdRng::seed_from_u64(3);
    let mut accepted = 0;
    for _ in 0..3000 {
        let mut bytes = originals.choose(&mut random).unwrap().clone().into_bytes();
        for _ in 0..random.random_range(1..4) {
            let start = random.random_range(0..bytes.len());
            let end = bytes.len().min(start + random.random_range(0..3));
            bytes.splice(start..end, pieces.choose(&mut random).unwrap().bytes());
        }
        let Ok(intervals) = read(&bytes) else {
            continue;
        };
        accepted += 1;
        let text = String::from_utf8_lossy(&bytes);
        assert!(
            intervals
                .iter()
                .all(|i| 0.0 <= i.start && i.start < i.end && i.end.is_finite()),
            "{text}"
        );
        assert!(
            intervals
                .windows(2)
                .all(|pair| pair[0].end <= pair[1].start),
            "{text}"
        );
    }
    assert!((150..2850).contains(&accepted), "{accepted} were accepted");
}

#[test]
fn every_label_file_of_the_data_sets_reads() {
    let Ok(sets) = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/data"))
    else {
        return eprintln!("skipped: ../shared/data is absent");
    };
    let files = sets
        .flat_map(|set| fs::read_dir(set.unwrap().path()))
        .flatten();
    let paths = files.map(|file| file.unwrap().path());
    let paths: Vec<_> = paths
        .filter(|path| {
            path.extension()
                .is_some_and(|e| labels::EXTENSIONS.iter().any(|known| e == *known))
        })
        .collect();
    assert!(!paths.is_empty());
    let errors = paths
        .iter()
        .filter_map(|path| Some(labels::read(path).err()?.to_string()));
    assert_eq!(errors.collect::<Vec<_>>(), [""; 0]);
}
