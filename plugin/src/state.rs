//! What the host saves with its project.
//!
//! The field `state` holds `<version>:<base64>`. Under the base64 and zlib, whose checksum finds
//! damage, are a line of JSON and the timeline's bytes. A state that is intact but not understood
//! comes from a newer release. It is written back as it came, with ours beside it in `state-1`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use concord_core::timeline::{Settings, StoredError, Timeline};
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::decompress_to_vec_zlib_with_limit;
use serde::{Deserialize, Serialize};

use crate::notice::{Notice, Subject};
use crate::shared::{Document, Shared};

const VERSION: u32 = 1;
const FIELD: &str = "state";
const FIELD_BESIDE_NEWER: &str = "state-1";
/// Over a week of music.
const LARGEST_BYTES: usize = 64 << 20;
/// The quickest level: higher ones gain little on evidence, and hosts save often.
const COMPRESSION: u8 = 1;

/// The plugin's part of the framework's state.
pub type Fields = BTreeMap<String, String>;

/// The fields of a newer release's state, if one was loaded.
pub type Carried = Option<Fields>;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    pub frozen: bool,
    pub midi_out: bool,
    #[serde(serialize_with = "as_text")]
    pub model_path: Option<PathBuf>,
    pub window_size: Option<(f32, f32)>,
    /// The first of the marker numbers that this instance uses in REAPER.
    pub first_marker_id: Option<i32>,
}

impl Preferences {
    pub fn is_window_size((width, height): (f32, f32)) -> bool {
        [width, height]
            .iter()
            .all(|side| (100.0..=16_384.0).contains(side))
    }
}

/// A path that is not Unicode must not keep the chords from being saved.
fn as_text<S: serde::Serializer>(path: &Option<PathBuf>, serializer: S) -> Result<S::Ok, S::Error> {
    path.as_ref()
        .map(|path| path.to_string_lossy())
        .serialize(serializer)
}

#[derive(Serialize, Deserialize)]
struct Header {
    settings: Settings,
    preferences: Preferences,
}

fn pack(document: &Document) -> Vec<u8> {
    let header = Header {
        settings: document.settings,
        preferences: document.preferences.clone(),
    };
    let mut bytes = serde_json::to_vec(&header).expect("plain data always serialises");
    bytes.push(b'\n');
    bytes.extend(document.timeline.to_bytes());
    bytes
}

fn unpack(text: Option<&String>) -> Result<Document, Notice> {
    let (version, text) = text
        .and_then(|text| text.split_once(':'))
        .ok_or(Notice::DamagedState)?;
    match version.parse::<u32>() {
        Ok(VERSION) => {}
        Ok(newer) if newer > VERSION => return Err(Notice::NewerState),
        _ => return Err(Notice::DamagedState),
    }
    let packed = BASE64.decode(text).map_err(|_| Notice::DamagedState)?;
    let bytes = decompress_to_vec_zlib_with_limit(&packed, LARGEST_BYTES)
        .map_err(|_| Notice::DamagedState)?;
    let line = bytes
        .iter()
        .position(|byte| *byte == b'\n')
        .ok_or(Notice::DamagedState)?;
    let Header {
        settings,
        mut preferences,
    } = serde_json::from_slice(&bytes[..line]).map_err(|error| {
        // Well-formed JSON with a value that we do not know, such as a new notation.
        if error.is_data() {
            Notice::NewerState
        } else {
            Notice::DamagedState
        }
    })?;
    let timeline = Timeline::from_bytes(&bytes[line + 1..]).map_err(|error| match error {
        StoredError::Newer(_) => Notice::NewerState,
        _ => Notice::DamagedState,
    })?;
    preferences.window_size = preferences
        .window_size
        .filter(|size| Preferences::is_window_size(*size));
    Ok(Document {
        timeline,
        settings,
        preferences,
        ..Document::default()
    })
}

impl Shared {
    /// Timeline, corrections, settings and switches, as the host stores them.
    pub fn save(&self) -> Fields {
        let (bytes, carried) = self.document(|document| (pack(document), document.carried.clone()));
        let text = BASE64.encode(compress_to_vec_zlib(&bytes, COMPRESSION));
        let field = if carried.is_some() {
            FIELD_BESIDE_NEWER
        } else {
            FIELD
        };
        let mut fields = carried.unwrap_or_default();
        fields.insert(field.into(), format!("{VERSION}:{text}"));
        fields
    }

    /// Undoes [`save`](Self::save). Damaged state changes nothing. Trouble comes as a notice.
    pub fn load(&self, fields: &Fields) {
        self.withdraw(|notice| notice.subject() == Subject::State);
        let loaded = match unpack(fields.get(FIELD)) {
            Ok(document) => document,
            Err(Notice::NewerState) => {
                self.post(Notice::NewerState);
                let ours = unpack(fields.get(FIELD_BESIDE_NEWER)).unwrap_or_default();
                Document {
                    carried: Some(fields.clone()),
                    ..ours
                }
            }
            Err(damaged) => return self.post(damaged),
        };
        self.change(|document| {
            self.signals.drop_unsettled();
            *document = loaded;
        });
        self.signals.reload_model();
    }
}
