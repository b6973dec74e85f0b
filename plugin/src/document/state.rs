//! What the host saves with its project.
//!
//! The field `state` holds `<version>:<base64>`. Under the base64 and zlib, whose checksum finds
//! damage, are a line of JSON and the timeline's bytes. A state that is intact but not understood
//! comes from a newer release. It is written back as it came, with ours beside it in `state-2`.
//!
//! Version 2 added to the JSON and took the timeline's version 2. What version 1 lacks has its default.

use std::collections::BTreeMap;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use concord_core::timeline::{Settings, StoredError, Timeline};
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::decompress_to_vec_zlib_with_limit;
use serde::{Deserialize, Serialize};

use super::music::{Music, Origins};
use super::notice::Notice;
use super::preferences::{Preferences, is_window_size};

const VERSION: u32 = 2;
const FIELD: &str = "state";
const FIELD_BESIDE_NEWER: &str = "state-2";
/// Where the first release put its own, beside a state that is newer than ours too.
const FIELD_OF_VERSION_1: &str = "state-1";
/// Over a week of music.
const LARGEST_BYTES: usize = 64 << 20;
/// The quickest level: higher ones gain little on evidence, and hosts save often.
const COMPRESSION: u8 = 1;

/// The plugin's part of the framework's state.
pub type Fields = BTreeMap<String, String>;

/// Everything that is saved.
#[derive(Default)]
pub(super) struct State {
    pub music: Music,
    pub settings: Settings,
    pub preferences: Preferences,
    /// The fields of a newer release's state, if one was loaded.
    carried: Option<Fields>,
}

#[derive(Serialize, Deserialize)]
struct Header {
    settings: Settings,
    preferences: Preferences,
    #[serde(default)]
    origins: Origins,
}

fn pack(state: &State) -> Vec<u8> {
    let header = Header {
        settings: state.settings,
        preferences: state.preferences.clone(),
        origins: state.music.origins.clone(),
    };
    let mut bytes = serde_json::to_vec(&header).expect("plain data always serialises");
    bytes.push(b'\n');
    bytes.extend(state.music.timeline.to_bytes());
    bytes
}

fn unpack(text: Option<&String>) -> Result<State, Notice> {
    let (version, text) = text
        .and_then(|text| text.split_once(':'))
        .ok_or(Notice::DamagedState)?;
    match version.parse::<u32>() {
        Ok(1..=VERSION) => {}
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
        origins,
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
    preferences.window_size = preferences.window_size.filter(|size| is_window_size(*size));
    Ok(State {
        music: Music { timeline, origins },
        settings,
        preferences,
        carried: None,
    })
}

impl State {
    pub fn save(&self) -> Fields {
        let text = BASE64.encode(compress_to_vec_zlib(&pack(self), COMPRESSION));
        let field = if self.carried.is_some() {
            FIELD_BESIDE_NEWER
        } else {
            FIELD
        };
        let mut fields = self.carried.clone().unwrap_or_default();
        fields.insert(field.into(), format!("{VERSION}:{text}"));
        fields
    }

    /// Undoes [`save`](Self::save), unless the state is damaged, and tells of any trouble.
    pub fn load(fields: Fields) -> (Option<Self>, Option<Notice>) {
        match unpack(fields.get(FIELD)) {
            Ok(state) => (Some(state), None),
            Err(Notice::NewerState) => {
                let ours = unpack(
                    fields
                        .get(FIELD_BESIDE_NEWER)
                        .or(fields.get(FIELD_OF_VERSION_1)),
                )
                .unwrap_or_default();
                let carried = Some(fields);
                (Some(Self { carried, ..ours }), Some(Notice::NewerState))
            }
            Err(damaged) => (None, Some(damaged)),
        }
    }
}
