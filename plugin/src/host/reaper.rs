//! Writes the chart as markers or regions through REAPER's own API.
//!
//! A marker is ours when its number lies in this instance's block and it has one of our colours.
//! That needs no stored list, so it survives undo and reload, and recolouring one keeps it.

use std::collections::HashSet;
use std::ffi::{CStr, CString, c_char, c_int, c_void};

use concord_core::chord::{Chord, Label, PitchClass};
use concord_core::export::colour;

use crate::document::{Command, Commands, MarkerKind, Preference, Snapshot};

const IDS_IN_BLOCK: c_int = 10_000;
const BLOCKS: std::ops::Range<c_int> = 1..1000;
/// Set in a colour that is not the default one.
const CUSTOM_COLOUR: c_int = 0x100_0000;
/// `UNDO_STATE_MISCCFG`, which covers markers and regions.
const UNDO_MARKERS: c_int = 8;
/// Asks either plugin API for the project that holds the instance.
pub const PARENT_PROJECT: c_int = 3;

/// The two ways in, which differ between CLAP and VST3. Both give null on failure.
pub trait Api {
    fn function(&self, name: &CStr) -> *mut c_void;
    fn project(&self) -> *mut c_void;
}

#[derive(Debug, thiserror::Error)]
pub enum MarkerError {
    #[error("there are no chords yet")]
    NoChords,
    #[error("this REAPER lacks {}; export a REAPER CSV instead", .0.to_string_lossy())]
    Missing(&'static CStr),
    #[error("REAPER does not say which project this is; update it, or export a REAPER CSV instead")]
    NoProject,
    #[error("there are too few free marker numbers for {0} chords")]
    NoRoom(usize),
    #[error("REAPER refused {0} of them")]
    Refused(usize),
}

type Project = *mut c_void;

struct Functions {
    add: unsafe extern "C" fn(Project, bool, f64, f64, *const c_char, c_int, c_int) -> c_int,
    enumerate: unsafe extern "C" fn(
        Project,
        c_int,
        *mut bool,
        *mut f64,
        *mut f64,
        *mut *const c_char,
        *mut c_int,
        *mut c_int,
    ) -> c_int,
    delete: unsafe extern "C" fn(Project, c_int, bool) -> bool,
    begin_undo: unsafe extern "C" fn(Project),
    end_undo: unsafe extern "C" fn(Project, *const c_char, c_int),
    update_timeline: unsafe extern "C" fn(),
    native_colour: unsafe extern "C" fn(c_int, c_int, c_int) -> c_int,
}

/// # Safety
/// `F` must be the function pointer type that REAPER declares for `name`.
pub unsafe fn resolve<F>(api: &dyn Api, name: &'static CStr) -> Result<F, MarkerError> {
    const { assert!(size_of::<F>() == size_of::<*mut c_void>()) };
    let address = api.function(name);
    if address.is_null() {
        return Err(MarkerError::Missing(name));
    }
    // SAFETY: the caller vouches for the type.
    Ok(unsafe { std::mem::transmute_copy(&address) })
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Id {
    number: c_int,
    is_region: bool,
}

impl Functions {
    fn resolve(api: &dyn Api) -> Result<Self, MarkerError> {
        // SAFETY: the fields have the types of `reaper_plugin_functions.h`.
        unsafe {
            Ok(Self {
                add: resolve(api, c"AddProjectMarker2")?,
                enumerate: resolve(api, c"EnumProjectMarkers3")?,
                delete: resolve(api, c"DeleteProjectMarker")?,
                begin_undo: resolve(api, c"Undo_BeginBlock2")?,
                end_undo: resolve(api, c"Undo_EndBlock2")?,
                update_timeline: resolve(api, c"UpdateTimeline")?,
                native_colour: resolve(api, c"ColorToNative")?,
            })
        }
    }

    fn colour(&self, label: Label) -> c_int {
        let [red, green, blue] = colour(label).map(c_int::from);
        // SAFETY: it takes plain numbers.
        unsafe { (self.native_colour)(red, green, blue) | CUSTOM_COLOUR }
    }

    fn palette(&self) -> Vec<c_int> {
        let on = |root| {
            Label::Chord(Chord::from_pitches(
                root,
                root,
                [root].into_iter().collect(),
            ))
        };
        (0..12)
            .map(PitchClass::new)
            .map(on)
            .chain([Label::NoChord])
            .map(|label| self.colour(label))
            .collect()
    }

    /// Every marker and region, with its colour.
    fn existing(&self, project: Project) -> Vec<(Id, c_int)> {
        let at = |index| {
            let (mut id, mut colour) = (
                Id {
                    number: 0,
                    is_region: false,
                },
                0,
            );
            let (mut start, mut end, mut name) = (0.0, 0.0, std::ptr::null());
            // SAFETY: the project comes from REAPER, and the other pointers are to locals.
            let next = unsafe {
                (self.enumerate)(
                    project,
                    index,
                    &mut id.is_region,
                    &mut start,
                    &mut end,
                    &mut name,
                    &mut id.number,
                    &mut colour,
                )
            };
            (next > 0).then_some((id, colour))
        };
        (0..c_int::MAX).map_while(at).collect()
    }
}

/// The saved block, or else the first one that nobody uses in this project.
fn block(saved: Option<c_int>, existing: &[(Id, c_int)]) -> Option<std::ops::Range<c_int>> {
    let used: HashSet<_> = existing
        .iter()
        .map(|(id, _)| id.number / IDS_IN_BLOCK)
        .collect();
    let saved = saved
        .map(|first| first / IDS_IN_BLOCK)
        .filter(|block| BLOCKS.contains(block));
    let block = saved.or_else(|| BLOCKS.into_iter().find(|block| !used.contains(block)))?;
    Some(block * IDS_IN_BLOCK..(block + 1) * IDS_IN_BLOCK)
}

/// Replaces our earlier markers and regions as one undo step, and returns the number written.
pub fn write(
    api: &dyn Api,
    document: &Snapshot,
    kind: MarkerKind,
    commands: &Commands,
) -> Result<usize, MarkerError> {
    let is_region = kind == MarkerKind::Regions;
    // A marker has no end, so it takes another to show where the chords stop.
    let entries: Vec<_> = document
        .chart()
        .markers()
        .filter(|entry| !is_region || entry.label.chord().is_some())
        .collect();
    if entries.is_empty() {
        return Err(MarkerError::NoChords);
    }
    let reaper = Functions::resolve(api)?;
    // A null project would mean the active tab, which may be another song.
    let project = api.project();
    if project.is_null() {
        return Err(MarkerError::NoProject);
    }

    let existing = reaper.existing(project);
    let saved = document.preferences.first_marker_id;
    let block = block(saved, &existing).ok_or(MarkerError::NoRoom(entries.len()))?;
    let palette = reaper.palette();
    let (ours, theirs): (Vec<_>, Vec<_>) = existing
        .into_iter()
        .partition(|(id, colour)| block.contains(&id.number) && palette.contains(colour));
    // Asked for a number that is taken, REAPER silently picks another, which we would never find.
    let taken: HashSet<_> = theirs.into_iter().map(|(id, _)| id).collect();
    let free: Vec<_> = block
        .clone()
        .filter(|&number| !taken.contains(&Id { number, is_region }))
        .take(entries.len())
        .collect();
    if free.len() < entries.len() {
        return Err(MarkerError::NoRoom(entries.len()));
    }
    commands.send(Command::Prefer(Preference::FirstMarkerId(block.start)));

    let mut refused = 0;
    // SAFETY: this is the main thread, the project comes from REAPER, and it copies the names.
    unsafe {
        (reaper.begin_undo)(project);
        for (id, _) in ours {
            (reaper.delete)(project, id.number, id.is_region);
        }
        for (entry, number) in entries.iter().zip(free) {
            let name = CString::new(entry.name.as_str()).unwrap_or_default();
            let colour = reaper.colour(entry.label);
            let given = (reaper.add)(
                project,
                is_region,
                entry.start,
                entry.end,
                name.as_ptr(),
                number,
                colour,
            );
            refused += usize::from(given < 0);
        }
        (reaper.end_undo)(project, c"Write chord markers".as_ptr(), UNDO_MARKERS);
        (reaper.update_timeline)();
    }
    if refused > 0 {
        Err(MarkerError::Refused(refused))
    } else {
        Ok(entries.len())
    }
}
