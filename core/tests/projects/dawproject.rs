use crate::made::{self, dawproject, marker_list, project_xml};
use crate::{assert_near, assert_says, chart, listed, marked, refusal, tempo};
use concord_core::project::Daw::Dawproject;
use concord_core::timeline::Meter;
use std::io::{Cursor, Read};

/// From 60 BPM at time 0 to 120 at time 4.
pub fn ramp(unit: &str, interpolation: &str) -> String {
    format!(
        r#"<TempoAutomation timeUnit="{unit}" unit="bpm"><Target parameter="id0"/>
<RealPoint time="0" value="60" interpolation="{interpolation}"/><RealPoint time="4" value="120"/>
</TempoAutomation>"#
    )
}

#[test]
fn the_list_goes_where_the_schema_has_it() {
    let list = "\n    <Markers timeUnit=\"beats\">\
                \n      <Marker time=\"0\" name=\"♪ C\" color=\"#ec7068\"/>\n    </Markers>";
    let copy = |xml: &str| {
        let copy = marked(Dawproject, &dawproject(xml), &chart("C"));
        made::document(Dawproject, &copy)
    };
    let tempo = ramp("beats", "hold");
    assert_eq!(
        copy(&project_xml(&tempo)),
        project_xml(&format!("{list}{tempo}"))
    );

    let lanes = "\n    <Lanes timeUnit=\"beats\"/>";
    let expected = project_xml(list).replace(lanes, "");
    let bare = project_xml("").replace(lanes, "");
    assert_eq!(copy(&bare), expected);
    assert_eq!(copy(&bare.replace(">\n  </Arrangement>", "/>")), expected);
    let absent = bare.replace("\n  <Arrangement id=\"id2\">\n  </Arrangement>", "");
    assert_eq!(copy(&absent), expected.replace(" id=\"id2\"", ""));
}

#[test]
fn a_list_in_seconds_gets_seconds() {
    let original = dawproject(&project_xml(&marker_list("seconds", &[(1.0, "Drop")])));
    let copy = marked(Dawproject, &original, &chart("C G"));
    assert_eq!(listed(Dawproject, &copy), "0 ♪ C, 1 Drop, 1 ♪ G");
}

#[test]
fn the_other_files_are_copied_as_they_are_packed() {
    let others = |bytes: &[u8]| {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
        assert_eq!(archive.len(), 3);
        [0, 2].map(|index| {
            let (mut file, mut packed) = (archive.by_index_raw(index).unwrap(), Vec::new());
            file.read_to_end(&mut packed).unwrap();
            (file.name().unwrap().to_string(), file.crc32(), packed)
        })
    };
    let original = made::project(Dawproject, &[]);
    let copy = marked(Dawproject, &original, &chart("C"));
    assert_eq!(others(&copy), others(&original));

    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, copy).unwrap();
    if let Some(names) = crate::python("zip", file.path()) {
        let expected = ["metadata.xml", "project.xml", "audio/Flügel.wav"];
        assert_eq!(names, serde_json::json!(expected));
    }
}

#[test]
fn tempo_automation_is_followed_in_either_unit() {
    let map = |unit, shape| tempo(Dawproject, &dawproject(&project_xml(&ramp(unit, shape))));
    assert_near(map("beats", "hold").seconds_at(6.0), 5.0);
    assert_near(
        map("beats", "linear").seconds_at(6.0),
        4.0 * 2f64.ln() + 1.0,
    );
    assert_near(map("seconds", "hold").beats_at(5.0), 6.0);
    assert_near(map("seconds", "linear").beats_at(2.0), 2.5);
    assert_near(map("seconds", "linear").beats_at(5.0), 8.0);
}

#[test]
fn changes_of_metre_are_read_in_either_unit() {
    for (unit, time) in [("beats", 8.0), ("seconds", 3.99999)] {
        let change = format!(
            r#"<TimeSignatureAutomation timeUnit="{unit}"><Target parameter="id1"/>
<TimeSignaturePoint time="{time}" numerator="7" denominator="8"/></TimeSignatureAutomation>"#
        );
        let bar = tempo(Dawproject, &dawproject(&project_xml(&change))).bar_at(9.0);
        assert_eq!((bar.number, bar.beats), (3, 8.0..11.5));
        assert_eq!(Some(bar.meter), Meter::new(7, 8));
    }
}

#[test]
fn what_is_not_understood_is_refused_with_its_cause() {
    let xml = project_xml(&(marker_list("beats", &[(0.0, "A")]) + &ramp("beats", "hold")));
    let in_lane = r#"<Lanes><Points><Target parameter="id0"/></Points></Lanes>"#;
    for (from, to, cause) in [
        (
            "Project version=\"1.0\"",
            "Project version=\"2.0\"",
            "DAWproject 2.0",
        ),
        (
            "Markers timeUnit=\"beats\"",
            "Markers timeUnit=\"frames\"",
            "frames",
        ),
        ("<Marker ", "<Region ", "holds a <Region>"),
        ("\"hold\"", "\"cubic\"", "cubic"),
        ("unit=\"bpm\">", "unit=\"normalized\">", "normalized"),
        (
            "<Lanes timeUnit=\"beats\"/>",
            in_lane,
            "in a track or a clip",
        ),
        ("<Tempo ", "<Speed ", "has no Transport/Tempo"),
        ("denominator=\"4\"", "denominator=\"5\"", "a metre of 4/5"),
    ] {
        assert_says(
            &refusal(Dawproject, &dawproject(&xml.replace(from, to))),
            cause,
        );
    }
}
