//! Small projects laid out as the DAWs write them, and plain readers of their markers.

use concord_core::project::Daw;
use std::io::{Cursor, Read, Write};

/// At 120 BPM, with the user's markers at these quarter notes.
pub fn project(daw: Daw, markers: &[(f64, &str)]) -> Vec<u8> {
    match daw {
        Daw::Live => gzip(&live_set(markers, "")),
        Daw::FlStudio => flp("20.8.4", &[], &[], &fl_markers(markers)),
        _ => dawproject(&project_xml(&marker_list("beats", markers))),
    }
}

/// The time and the name of each, in the file's order.
pub fn markers(daw: Daw, bytes: &[u8]) -> Vec<(f64, String)> {
    if daw == Daw::FlStudio {
        return fl_marker_list(bytes);
    }
    let text = document(daw, bytes);
    let tree = roxmltree::Document::parse(&text).unwrap();
    let marker = |node: roxmltree::Node| {
        let value = |name| {
            node.children()
                .find(|it| it.has_tag_name(name))?
                .attribute("Value")
        };
        let (time, name) = match node.tag_name().name() {
            "Locator" => (value("Time")?, value("Name")?),
            "Marker" => (node.attribute("time")?, node.attribute("name")?),
            _ => return None,
        };
        Some((time.trim().parse().unwrap(), name.to_owned()))
    };
    tree.descendants().filter_map(marker).collect()
}

/// The XML inside a set or an archive.
pub fn document(daw: Daw, bytes: &[u8]) -> String {
    let mut text = String::new();
    match daw {
        Daw::Live => flate2::read::GzDecoder::new(bytes).read_to_string(&mut text),
        _ => (zip::ZipArchive::new(Cursor::new(bytes)).unwrap())
            .by_name("project.xml")
            .unwrap()
            .read_to_string(&mut text),
    }
    .unwrap();
    text
}

fn escaped(name: &str) -> String {
    let name = name.replace('&', "&amp;").replace('<', "&lt;");
    name.replace('"', "&quot;")
}

pub fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

pub fn locator(id: usize, time: f64, name: &str) -> String {
    format!(
        "\n\t\t\t\t<Locator Id=\"{id}\">\n\t\t\t\t\t<LomId Value=\"0\" />\n\t\t\t\t\t<Time Value=\"{time}\" />\
         \n\t\t\t\t\t<Name Value=\"{}\" />\n\t\t\t\t\t<Annotation Value=\"\" />\
         \n\t\t\t\t\t<IsSongStart Value=\"false\" />\n\t\t\t\t</Locator>",
        escaped(name)
    )
}

/// The tempo is parameter 8 of `envelopes`, and the metre 10.
pub fn live_set(markers: &[(f64, &str)], envelopes: &str) -> String {
    let entry = |(at, (time, name)): (usize, &(f64, &str))| locator(3 * at + 2, *time, name);
    let list = match String::from_iter(markers.iter().enumerate().map(entry)).as_str() {
        "" => "<Locators />".into(),
        entries => format!("<Locators>{entries}\n\t\t\t</Locators>"),
    };
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<Ableton MajorVersion="5" MinorVersion="12.0_12049" Creator="Ableton Live 12.0.25">
	<LiveSet>
		<NextPointeeId Value="22000" />
		<Tracks>
			<AudioTrack Id="8"><Name Value="Flügel &amp; Bass" /><IsSongTempoLeader Value="false" /></AudioTrack>
		</Tracks>
		<MainTrack>
			<AutomationEnvelopes><Envelopes>{envelopes}</Envelopes></AutomationEnvelopes>
			<DeviceChain><Mixer>
				<Tempo><Manual Value="120" /><AutomationTarget Id="8" /></Tempo>
				<TimeSignature><Manual Value="201" /><AutomationTarget Id="10" /></TimeSignature>
			</Mixer></DeviceChain>
		</MainTrack>
		<Locators>
			{list}
			<NextLocatorMapping><PersistentKeyString Value="c" /></NextLocatorMapping>
		</Locators>
	</LiveSet>
</Ableton>
"#
    )
}

pub fn envelope(parameter: u32, events: &[(f64, f64)]) -> String {
    let event =
        |(time, value): &(f64, f64)| format!(r#"<FloatEvent Time="{time}" Value="{value}" />"#);
    format!(
        r#"<AutomationEnvelope><EnvelopeTarget><PointeeId Value="{parameter}" /></EnvelopeTarget>
<Automation><Events>{}</Events></Automation></AutomationEnvelope>"#,
        String::from_iter(events.iter().map(event))
    )
}

/// An event of an FL Studio project.
pub fn event(id: u8, payload: &[u8]) -> Vec<u8> {
    let length = match payload.len() {
        _ if id < 192 => vec![],
        short @ ..128 => vec![short as u8],
        long => vec![(long % 128 + 128) as u8, (long / 128) as u8],
    };
    [&[id], &length[..], payload].concat()
}

fn wide(text: &str) -> Vec<u8> {
    let units = text.encode_utf16().chain([0]);
    units.flat_map(u16::to_le_bytes).collect()
}

pub fn fl_marker(kind: u32, beats: f64, meter: [u8; 2], name: &str) -> Vec<u8> {
    let place = (kind << 24 | (beats * 96.0) as u32).to_le_bytes();
    let meter = vec![33, meter[0], 34, meter[1]];
    [event(148, &place), meter, event(205, &wide(name))].concat()
}

pub fn fl_markers(markers: &[(f64, &str)]) -> Vec<u8> {
    let plain = |(beats, name): &(f64, &str)| fl_marker(0, *beats, [4, 4], name);
    markers.iter().flat_map(plain).collect()
}

/// At 120 BPM and 96 ticks. The second of two arrangements is open, and gets `playlist` and
/// `markers`; `channels` go before both.
pub fn flp(version: &str, channels: &[u8], playlist: &[u8], markers: &[u8]) -> Vec<u8> {
    let arrangement = |number: u8, playlist: &[u8], markers: &[u8]| {
        let mut track = [0; 66];
        (track[0], track[12]) = (1, 1);
        let head = [event(99, &[number, 0]), event(241, &wide("Song"))].concat();
        let body = [event(233, playlist), markers.into(), event(238, &track)].concat();
        [head, vec![36, 0], body].concat()
    };
    let events = [
        event(199, format!("{version}\0").as_bytes()),
        match version >= "25" {
            true => [event(172, &[1, 1, 0]), event(192, &wide("FL Studio"))].concat(),
            false => event(172, &[1, 1, 0, 0]),
        },
        event(156, &120_000u32.to_le_bytes()),
        vec![17, 4, 18, 4],
        channels.into(),
        arrangement(0, &[], &[]),
        arrangement(1, playlist, markers),
        event(100, &[1, 0]),
    ]
    .concat();
    let length = (events.len() as u32).to_le_bytes();
    [b"FLhd\x06\0\0\0\0\0\x01\0\x60\0FLdt", &length[..], &events].concat()
}

/// Finds markers by the bytes that they start with, without walking the events.
fn fl_marker_list(bytes: &[u8]) -> Vec<(f64, String)> {
    let marker = |at: usize| match bytes[at..] {
        [148, a, b, c, _, 33, _, 34, _, 205, low, high, ..] => {
            let (start, length) = match low {
                ..128 => (at + 11, usize::from(low)),
                _ => (at + 12, usize::from(low - 128) + 128 * usize::from(high)),
            };
            let units = bytes[start..start + length - 2].as_chunks().0.iter();
            let units: Vec<_> = units.copied().map(u16::from_le_bytes).collect();
            let beats = f64::from(u32::from_le_bytes([a, b, c, 0])) / 96.0;
            Some((beats, String::from_utf16_lossy(&units)))
        }
        _ => None,
    };
    (0..bytes.len()).filter_map(marker).collect()
}

pub fn marker_list(unit: &str, markers: &[(f64, &str)]) -> String {
    let entry = |(time, name): &(f64, &str)| {
        format!(
            "\n      <Marker time=\"{time}\" name=\"{}\"/>",
            escaped(name)
        )
    };
    match String::from_iter(markers.iter().map(entry)).as_str() {
        "" => String::new(),
        entries => format!("\n    <Markers timeUnit=\"{unit}\">{entries}\n    </Markers>"),
    }
}

/// `after_lanes` is the rest of the arrangement.
pub fn project_xml(after_lanes: &str) -> String {
    format!(
        r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<Project version="1.0">
  <Application name="Bitwig Studio" version="5.3"/>
  <Transport>
    <Tempo unit="bpm" value="120.000000" id="id0"/>
    <TimeSignature denominator="4" numerator="4" id="id1"/>
  </Transport>
  <Arrangement id="id2">
    <Lanes timeUnit="beats"/>{after_lanes}
  </Arrangement>
  <Scenes/>
</Project>
"#
    )
}

pub fn dawproject(project: &str) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in [
        ("metadata.xml", "<MetaData/>"),
        ("project.xml", project),
        ("audio/Flügel.wav", &"RIFF".repeat(50)),
    ] {
        let options = zip::write::SimpleFileOptions::default();
        archive.start_file(name, options).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
