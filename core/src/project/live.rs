//! Ableton Live's sets: XML in gzip, with a list of locators.

use super::document::Document;
use super::error::ProjectError;
use super::marker::{Marker, rounded};
use super::tempo::{self, Point, Ramps};
use super::unpack;
use super::xml::{self, Element, Outline};
use crate::text::xml_text;
use crate::timeline::{Meter, TempoMap};
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;
use std::io::Write;

const PATHS: [&str; 5] = [
    "LiveSet/Locators/Locators/*/*",
    "LiveSet/*/DeviceChain/Mixer/Tempo/*",
    "LiveSet/*/DeviceChain/Mixer/TimeSignature/*",
    "LiveSet/MasterTrack/AutomationEnvelopes/Envelopes/*/*/*/*",
    "LiveSet/MainTrack/AutomationEnvelopes/Envelopes/*/*/*/*",
];
/// A clip's switch to set the song's tempo, by its old and its new name.
const TEMPO_LEADER: [&str; 2] = ["IsSongTempoMaster", "IsSongTempoLeader"];
/// Locators closer than this many quarter notes are in one place.
const SAME_PLACE: f64 = 1e-3;

pub struct Set {
    text: String,
    /// Live also opens plain XML, which people keep under version control.
    gzipped: bool,
    outline: Outline,
    list: Element,
    markers: Vec<Marker>,
    first_free_id: u64,
}

impl Set {
    pub fn parse(mut bytes: Vec<u8>) -> Result<Self, ProjectError> {
        let gzipped = bytes.starts_with(&[0x1f, 0x8b]);
        if gzipped {
            let packed = std::mem::take(&mut bytes);
            unpack::XML.copy(0, MultiGzDecoder::new(&packed[..]), &mut bytes)?;
        }
        unpack::XML.check(bytes.len() as u64)?;
        let head = String::from_utf8_lossy(&bytes[..bytes.len().min(1000)]);
        if !head.contains("<Ableton") {
            return Err(ProjectError::Foreign("a Live set"));
        }
        let text = unpack::utf8(bytes)?;
        let outline = xml::outline(&text, &PATHS, &TEMPO_LEADER)?;
        check_version(&outline.root)?;
        let list = outline.root.require("LiveSet/Locators/Locators")?.clone();
        let (mut markers, mut first_free_id) = (Vec::new(), 0);
        for locator in list.list_of("Locator")? {
            let name = locator.require("Name")?.attribute("Value");
            let time = locator.require("Time")?.number("Value")?;
            let value = |field| locator.find(field).and_then(|it| it.attribute("Value"));
            let marker = Marker {
                has_job: value("IsSongStart") == Some("true")
                    || value("Annotation").is_some_and(|text| !text.is_empty()),
                ..Marker::found(time, name.unwrap_or_default())
            };
            let id = locator
                .attribute("Id")
                .and_then(|id| id.parse::<u32>().ok());
            let id = id.ok_or_else(|| ProjectError::structure("a locator has no Id"))?;
            if !marker.is_ours() {
                first_free_id = first_free_id.max(u64::from(id) + 1);
            }
            markers.push(marker);
        }
        Ok(Self {
            text,
            gzipped,
            outline,
            list,
            markers,
            first_free_id,
        })
    }

    /// The time and value of each event of a parameter of the main track. Without automation
    /// there is one.
    fn events(&self, parameter: &str) -> Result<Vec<(f64, f64)>, ProjectError> {
        let set = self.outline.root.require("LiveSet")?;
        let track = (set.find("MasterTrack")).map_or_else(|| set.require("MainTrack"), Ok)?;
        let parameter = track.require("DeviceChain/Mixer")?.require(parameter)?;
        let id = parameter.require("AutomationTarget")?.attribute("Id");
        let is_its_own = |envelope: &&Element| {
            let target = envelope.find("EnvelopeTarget/PointeeId");
            target.is_some_and(|target| target.attribute("Value") == id)
        };
        let events = track
            .find("AutomationEnvelopes/Envelopes")
            .and_then(|envelopes| envelopes.children.iter().find(is_its_own))
            .and_then(|envelope| envelope.find("Automation/Events"))
            .map_or(&[][..], |events| &events.children);
        if events.len() < 2 {
            return Ok(vec![(0.0, parameter.require("Manual")?.number("Value")?)]);
        }
        let mut points = Vec::<(f64, f64)>::new();
        let mut curved = false;
        for event in events {
            let (time, value) = (event.number("Time")?, event.number("Value")?);
            if let Some((start, from)) = points.last()
                && curved
                && *from != value
                && *start < time
            {
                return Err(ProjectError::tempo(format!(
                    "a curved ramp after {} beats",
                    start.max(0.0)
                )));
            }
            curved = event.attribute("CurveControl1X").is_some();
            points.push((time, value));
        }
        Ok(points)
    }
}

fn check_version(root: &Element) -> Result<(), ProjectError> {
    if root.name != "Ableton" || root.find("LiveSet").is_none() {
        return Err(ProjectError::Foreign("a Live set"));
    }
    let version = root.attribute("MinorVersion").unwrap_or_default();
    let found = match version.split('.').next().map(str::parse::<u32>) {
        Some(Ok(10..=12)) => return Ok(()),
        Some(Ok(major)) => format!("Live {major}"),
        _ => "an unknown version of Live".into(),
    };
    let known = "Live 10 to 12";
    Err(ProjectError::Version { found, known })
}

/// Live numbers the metres from 1/1 to 99/1, then from 1/2 to 99/2, and so on.
fn meter(code: f64) -> Result<Meter, ProjectError> {
    let meter = (0.0..495.0).contains(&code).then_some(code as i32);
    meter
        .and_then(|code| Meter::new(code % 99 + 1, 1 << (code / 99)))
        .ok_or_else(|| ProjectError::tempo(format!("an unknown metre, number {code}")))
}

impl Document for Set {
    fn markers(&self) -> &[Marker] {
        &self.markers
    }

    fn tempo(&self) -> Result<TempoMap, ProjectError> {
        let leads = |switch: &Element| switch.attribute("Value") == Some("true");
        if self.outline.sought.iter().any(leads) {
            return Err(ProjectError::tempo("a clip that leads the tempo"));
        }
        let point = |(time, bpm)| Point { time, bpm };
        let points: Vec<_> = self.events("Tempo")?.into_iter().map(point).collect();
        let meters = (self.events("TimeSignature")?.into_iter())
            .map(|(time, code)| Ok((time, meter(code)?)))
            .collect::<Result<Vec<_>, ProjectError>>()?;
        tempo::map(&points, Ramps::BySixteenths, &meters)
    }

    fn position(&self, _seconds: f64, beats: f64) -> Result<f64, ProjectError> {
        Ok(rounded(beats))
    }

    fn has_room_at(&self, position: f64) -> bool {
        let is_there = |marker: &&Marker| (marker.position - position).abs() < SAME_PLACE;
        self.markers.iter().filter(is_there).all(Marker::is_ours)
    }

    fn splice(&self, ours: &[Marker]) -> Vec<u8> {
        let (text, list) = (&self.text, &self.list);
        let (outer, inner) = (list.new_line(text, 1), list.new_line(text, 2));
        let mut next_id = self.first_free_id;
        let locator = |marker: &Marker| {
            let fields = [
                ("LomId", "0"),
                ("Time", &marker.position.to_string()),
                ("Name", &xml_text(&marker.name)),
                ("Annotation", ""),
                ("IsSongStart", "false"),
            ]
            .map(|(name, value)| format!("{inner}<{name} Value=\"{value}\" />"));
            let id = next_id;
            next_id += 1;
            format!("<Locator Id=\"{id}\">{}{outer}</Locator>", fields.concat())
        };
        let content = list.with_markers(text, &self.markers, ours, locator);
        xml::replaced(text, list.span.clone(), &list.around(text, &content)).into()
    }

    fn pack(&self, spliced: Vec<u8>) -> Result<Vec<u8>, ProjectError> {
        if !self.gzipped {
            return Ok(spliced);
        }
        let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::default());
        let packed = encoder.write_all(&spliced).and_then(|()| encoder.finish());
        packed.map_err(|_| ProjectError::ReadBack)
    }
}
