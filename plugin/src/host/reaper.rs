//! Writes the chart as markers or regions through REAPER's own API.
//!
//! A marker is ours when its number lies in this instance's block and it has one of our colours.
//! That needs no stored list, so it survives undo and reload, and recolouring one keeps it.

use std::collections::HashSet;
use std::ffi::{CStr, CString, c_char, c_int, c_void};

use concord_core::chord::{Chord, Label, PitchClass};
use concord_core::export::colour;
use concord_core::timeline::Chart;

use crate::document::{MarkerKind, Notice};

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
}

/// The blocks of marker numbers that are spoken for, each by its first number.
pub struct Claim {
    pub ours: Option<c_int>,
    /// By any instance in the project.
    pub held: Vec<c_int>,
}

pub struct Written {
    pub first_id: c_int,
    count: usize,
    refused: usize,
}

impl Written {
    pub fn notice(&self) -> Notice {
        match self.refused {
            0 => Notice::MarkersWritten(self.count),
            refused => Notice::MarkersFailed(format!("REAPER refused {refused} of them")),
        }
    }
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

/// Our own block; or one with our colours that no instance holds, as after a preset or on a fresh
/// instance; or else the first that nobody uses in this project.
fn block(
    claim: &Claim,
    existing: &[(Id, c_int)],
    palette: &[c_int],
) -> Option<std::ops::Range<c_int>> {
    let block_of = |number: c_int| number / IDS_IN_BLOCK;
    let is_vacant = |block: &c_int| !claim.held.iter().any(|first| block_of(*first) == *block);
    let used: HashSet<_> = existing.iter().map(|(id, _)| block_of(id.number)).collect();
    let coloured = existing
        .iter()
        .filter(|(_, colour)| palette.contains(colour));
    let abandoned = coloured
        .map(|(id, _)| block_of(id.number))
        .filter(is_vacant);
    let unused = BLOCKS
        .filter(|block| !used.contains(block))
        .filter(is_vacant);
    let block = (claim.ours.map(block_of).into_iter())
        .chain(abandoned)
        .chain(unused)
        .find(|block| BLOCKS.contains(block))?;
    Some(block * IDS_IN_BLOCK..(block + 1) * IDS_IN_BLOCK)
}

/// Says whether it could.
pub fn mark_dirty(api: &dyn Api) -> bool {
    let project = api.project();
    // SAFETY: this is its type in `reaper_plugin_functions.h`, and the project comes from REAPER.
    unsafe {
        resolve::<unsafe extern "C" fn(Project)>(api, c"MarkProjectDirty")
            .ok()
            .filter(|_| !project.is_null())
            .map(|mark| mark(project))
            .is_some()
    }
}

/// Whether REAPER is loading a plugin's state for an undo or a redo.
pub fn is_undoing(api: &dyn Api) -> bool {
    type Variable = unsafe extern "C" fn(*const c_char, *mut c_int) -> *const u8;
    let mut size = 0;
    // SAFETY: this is its type in `reaper_plugin_functions.h`, and it tells the size of its answer.
    unsafe {
        resolve::<Variable>(api, c"get_config_var").is_ok_and(|variable| {
            let context = variable(c"__fx_loadstate_ctx".as_ptr(), &mut size);
            size >= 1 && context.as_ref() == Some(&b'U')
        })
    }
}

/// Replaces our earlier markers and regions as one undo step.
pub fn write(
    api: &dyn Api,
    chart: &Chart,
    kind: MarkerKind,
    claim: Claim,
) -> Result<Written, MarkerError> {
    let is_region = kind == MarkerKind::Regions;
    // A marker has no end, so it takes another to show where the chords stop.
    let entries: Vec<_> = chart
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
    let palette = reaper.palette();
    let block = block(&claim, &existing, &palette).ok_or(MarkerError::NoRoom(entries.len()))?;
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
    Ok(Written {
        first_id: block.start,
        count: entries.len(),
        refused,
    })
}
