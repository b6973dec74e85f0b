//! DAWproject archives: a ZIP file whose `project.xml` has an arrangement with markers.

use super::document::Document;
use super::error::ProjectError;
use super::marker::{Marker, rounded};
use super::tempo::{self, Point, Ramps};
use super::unpack;
use super::xml::{self, Element, Outline};
use crate::text::xml_text;
use crate::timeline::{Meter, TempoMap};
use std::io::{self, Cursor, Write};
use zip::result::ZipResult;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

const FOREIGN: ProjectError = ProjectError::Foreign("a DAWproject");
const PROJECT: &str = "project.xml";
const PATHS: [&str; 6] = [
    "*",
    "Transport/*",
    "Arrangement/*",
    "Arrangement/Markers/*",
    "Arrangement/TempoAutomation/*",
    "Arrangement/TimeSignatureAutomation/*",
];

pub struct Archive {
    bytes: Vec<u8>,
    /// `project.xml`, with an empty list of markers if it had none.
    text: String,
    outline: Outline,
    list: Element,
    markers: Vec<Marker>,
    in_seconds: bool,
}

impl Archive {
    pub fn parse(bytes: Vec<u8>) -> Result<Self, ProjectError> {
        let mut text = unpack::utf8(project_xml(&bytes)?)?;
        let mut outline = xml::outline(&text, &PATHS, &["Target"])?;
        check_version(&outline.root)?;
        if outline.root.find("Arrangement/Markers").is_none() {
            text = with_empty_list(&text, &outline.root)?;
            outline = xml::outline(&text, &PATHS, &["Target"])?;
        }
        let list = outline.root.require("Arrangement/Markers")?.clone();
        let marker = |element: &Element| {
            let name = element.attribute("name").unwrap_or_default();
            Ok(Marker::found(element.number("time")?, name))
        };
        let markers = list.list_of("Marker")?.iter().map(marker);
        Ok(Self {
            markers: markers.collect::<Result<_, ProjectError>>()?,
            in_seconds: counts_seconds(&list)?,
            bytes,
            text,
            outline,
            list,
        })
    }

    fn tempo_line(&self) -> Result<(Vec<Point>, Ramps), ProjectError> {
        let tempo = self.outline.root.require("Transport/Tempo")?;
        let automation = self.outline.root.find("Arrangement/TempoAutomation");
        let is_another_lane = |target: &Element| {
            (tempo.attribute("id")).is_some_and(|id| target.attribute("parameter") == Some(id))
                && automation.is_none_or(|own| !own.span.contains(&target.span.start))
        };
        if self.outline.sought.iter().any(is_another_lane) {
            return Err(ProjectError::tempo("tempo automation in a track or a clip"));
        }
        let mut units = (automation.into_iter().chain([tempo])).flat_map(|it| it.attribute("unit"));
        if let Some(unit) = units.find(|unit| *unit != "bpm") {
            return Err(ProjectError::tempo(format!("a tempo in the unit {unit:?}")));
        }
        let (mut points, mut held) = (Vec::new(), None);
        for point in points_of(automation) {
            let (time, bpm) = (point.number("time")?, point.number("value")?);
            points.extend(held.into_iter().chain([bpm]).map(|bpm| Point { time, bpm }));
            held = match point.attribute("interpolation") {
                None | Some("hold") => Some(bpm),
                Some("linear") => None,
                Some(shape) => {
                    return Err(ProjectError::tempo(format!(
                        "a ramp of the shape {shape:?}"
                    )));
                }
            };
        }
        if points.is_empty() {
            let bpm = tempo.number("value")?;
            points.push(Point { time: 0.0, bpm });
        }
        Ok(match automation.map(counts_seconds).transpose()? {
            Some(true) => (points, Ramps::OverSeconds),
            _ => (points, Ramps::OverBeats),
        })
    }

    /// The other files are copied as they are packed.
    fn repack(&self, project: &[u8]) -> ZipResult<Vec<u8>> {
        let mut original = ZipArchive::new(Cursor::new(&self.bytes))?;
        let mut copy = ZipWriter::new(Cursor::new(Vec::new()));
        copy.set_raw_comment(original.comment().into())?;
        for index in 0..original.len() {
            let file = original.by_index_raw(index)?;
            if file.name_raw() == PROJECT.as_bytes() {
                let options = SimpleFileOptions::default()
                    .compression_method(file.compression())
                    .last_modified_time(file.last_modified().unwrap_or_default());
                copy.start_file(PROJECT, options)?;
                copy.write_all(project)?;
            } else {
                copy.raw_copy_file(file)?;
            }
        }
        Ok(copy.finish()?.into_inner())
    }
}

/// Every file is unpacked, so that damage to the audio shows now and not in the DAW.
fn project_xml(bytes: &[u8]) -> Result<Vec<u8>, ProjectError> {
    if !bytes.starts_with(b"PK") {
        return Err(FOREIGN);
    }
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(ProjectError::damaged)?;
    if archive.has_duplicate_names() {
        return Err(ProjectError::damaged("two of its files have one name"));
    }
    let project = archive.index_for_name(PROJECT).ok_or(FOREIGN)?;
    let (mut xml, mut media) = (Vec::new(), 0);
    for index in 0..archive.len() {
        let file = archive.by_index(index).map_err(ProjectError::structure)?;
        if index == project {
            unpack::XML.check(file.size())?;
            unpack::XML.copy(0, file, &mut xml)?;
        } else {
            media = unpack::MEDIA.copy(media, file, &mut io::sink())?;
        }
    }
    Ok(xml)
}

fn check_version(root: &Element) -> Result<(), ProjectError> {
    match root.attribute("version") {
        _ if root.name != "Project" => Err(FOREIGN),
        Some(version) if version.split('.').next() == Some("1") => Ok(()),
        version => Err(ProjectError::Version {
            found: format!("DAWproject {}", version.unwrap_or("of no version")),
            known: "DAWproject 1",
        }),
    }
}

/// Puts a list where the schema has it: after the lanes, in an arrangement before the scenes.
fn with_empty_list(text: &str, root: &Element) -> Result<String, ProjectError> {
    const LIST: &str = r#"<Markers timeUnit="beats"/>"#;
    let Some(arrangement) = root.find("Arrangement") else {
        let before = root.children.iter().rfind(|child| child.name != "Scenes");
        let before = before.ok_or_else(|| ProjectError::structure("<Project> is empty"))?;
        let (outer, inner) = (before.new_line(text, 0), before.new_line(text, 1));
        let arrangement = format!("{outer}<Arrangement>{inner}{LIST}{outer}</Arrangement>");
        let end = before.span.end;
        return Ok(xml::replaced(text, end..end, &arrangement));
    };
    let line = arrangement.new_line(text, 1) + LIST;
    let after_lanes = arrangement.find("Lanes").map(|lanes| lanes.span.end);
    let at_start = arrangement.content.as_ref().map(|content| content.start);
    Ok(match after_lanes.or(at_start) {
        Some(at) => xml::replaced(text, at..at, &line),
        None => xml::replaced(
            text,
            arrangement.span.clone(),
            &arrangement.around(text, &line),
        ),
    })
}

fn counts_seconds(timeline: &Element) -> Result<bool, ProjectError> {
    match timeline.attribute("timeUnit") {
        None | Some("beats") => Ok(false),
        Some("seconds") => Ok(true),
        Some(unit) => Err(ProjectError::structure(format!(
            "<{}> counts time in {unit:?}",
            timeline.name
        ))),
    }
}

fn points_of(automation: Option<&Element>) -> impl Iterator<Item = &Element> {
    let children = automation.into_iter().flat_map(|it| &it.children);
    children.filter(|child| child.name != "Target")
}

fn meter(signature: &Element) -> Result<Meter, ProjectError> {
    let above = signature.number("numerator")?;
    let below = signature.number("denominator")?;
    Meter::new(above as i32, below as i32)
        .ok_or_else(|| ProjectError::tempo(format!("a metre of {above}/{below}")))
}

impl Document for Archive {
    fn markers(&self) -> &[Marker] {
        &self.markers
    }

    fn tempo(&self) -> Result<TempoMap, ProjectError> {
        let (root, (points, ramps)) = (&self.outline.root, self.tempo_line()?);
        let first = root.find("Transport/TimeSignature");
        let mut meters = vec![(0.0, first.map_or(Ok(Meter::COMMON), meter)?)];
        let pace = tempo::map(&points, ramps, &meters)?;
        let automation = root.find("Arrangement/TimeSignatureAutomation");
        let in_seconds = automation.map_or(Ok(false), counts_seconds)?;
        for point in points_of(automation) {
            let beats = match in_seconds {
                // Bars start on sixteenths, and seconds are rounded.
                true => (pace.beats_at(point.number("time")?) * 4.0).round() / 4.0,
                false => point.number("time")?,
            };
            meters.push((beats.max(0.0), meter(point)?));
        }
        tempo::map(&points, ramps, &meters)
    }

    fn position(&self, seconds: f64, beats: f64) -> Result<f64, ProjectError> {
        Ok(rounded(if self.in_seconds { seconds } else { beats }))
    }

    fn splice(&self, ours: &[Marker]) -> Vec<u8> {
        let (text, list) = (&self.text, &self.list);
        let element = |marker: &Marker| {
            let (time, name) = (marker.position, xml_text(&marker.name));
            let colour = marker
                .colour
                .map(|[red, green, blue]| format!(" color=\"#{red:02x}{green:02x}{blue:02x}\""));
            let colour = colour.unwrap_or_default();
            format!("<Marker time=\"{time}\" name=\"{name}\"{colour}/>")
        };
        let content = list.with_markers(text, &self.markers, ours, element);
        // The schema forbids an empty list.
        if content.trim_ascii().is_empty() {
            let start = list.span.start - list.new_line(text, 0).len();
            return xml::replaced(text, start..list.span.end, "").into();
        }
        xml::replaced(text, list.span.clone(), &list.around(text, &content)).into()
    }

    fn pack(&self, spliced: Vec<u8>) -> Result<Vec<u8>, ProjectError> {
        self.repack(&spliced).map_err(ProjectError::damaged)
    }
}
