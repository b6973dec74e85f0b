//! The marker functions of REAPER's API, as its SDK describes them.
//!
//! A mock proves the plugin's logic, not REAPER's.

use std::cell::Cell;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread::{self, ThreadId};

thread_local! {
    static WITHHELD: Cell<&'static CStr> = const { Cell::new(c"") };
    /// Why a state is being loaded.
    static LOAD_CONTEXT: Cell<u8> = const { Cell::new(0) };
}

#[derive(Clone, Debug, PartialEq)]
pub struct Marker {
    pub id: i32,
    pub is_region: bool,
    pub start: f64,
    pub end: f64,
    pub name: String,
    pub colour: i32,
}

#[derive(Default)]
pub struct Ruler {
    /// In order of time.
    pub markers: Vec<Marker>,
    /// The description and flags of each undo step.
    pub undo_steps: Vec<(String, i32)>,
    pub open_undo_blocks: i32,
    pub dirty_marks: usize,
    /// Calls that REAPER does not allow, or that the user could not undo.
    pub faults: Vec<&'static str>,
}

pub struct Project {
    main_thread: ThreadId,
    ruler: Mutex<Ruler>,
}

impl Project {
    pub fn new() -> Arc<Self> {
        Arc::new(Self {
            main_thread: thread::current().id(),
            ruler: Mutex::default(),
        })
    }

    pub fn ruler(&self) -> MutexGuard<'_, Ruler> {
        let mut ruler = self.ruler.lock().unwrap();
        if thread::current().id() != self.main_thread {
            ruler.faults.push("a call off the main thread");
        }
        ruler
    }

    fn edit(&self) -> MutexGuard<'_, Ruler> {
        let mut ruler = self.ruler();
        if ruler.open_undo_blocks != 1 {
            ruler.faults.push("a change outside an undo block");
        }
        ruler
    }

    /// Selector 3 asks for the project; the others for a track, a take and so on.
    pub fn parent(&self, selector: u32) -> *const Self {
        if selector == 3 {
            self
        } else {
            std::ptr::null()
        }
    }
}

/// Plays an older REAPER, on this thread.
pub fn withhold(name: &'static CStr) {
    WITHHELD.set(name);
}

/// Whatever state `load` loads comes from an undo.
pub fn undoing<T>(load: impl FnOnce() -> T) -> T {
    LOAD_CONTEXT.set(b'U');
    let loaded = load();
    LOAD_CONTEXT.set(0);
    loaded
}

pub(crate) fn is_withheld(name: &CStr) -> bool {
    WITHHELD.get() == name
}

pub(crate) fn function(name: &CStr) -> *mut c_void {
    match name.to_bytes() {
        _ if is_withheld(name) => std::ptr::null_mut(),
        b"AddProjectMarker2" => add as _,
        b"EnumProjectMarkers3" => enumerate as _,
        b"DeleteProjectMarker" => delete as _,
        b"Undo_BeginBlock2" => begin_undo as _,
        b"Undo_EndBlock2" => end_undo as _,
        b"MarkProjectDirty" => mark_dirty as _,
        b"get_config_var" => config_variable as _,
        b"UpdateTimeline" => update_timeline as _,
        b"ColorToNative" => native_colour as _,
        _ => std::ptr::null_mut(),
    }
}

unsafe fn text(text: *const c_char) -> String {
    unsafe { CStr::from_ptr(text) }
        .to_string_lossy()
        .into_owned()
}

unsafe extern "C" fn add(
    project: &Project,
    is_region: bool,
    start: f64,
    end: f64,
    name: *const c_char,
    wanted: c_int,
    colour: c_int,
) -> c_int {
    let markers = &mut project.edit().markers;
    let is_free = |id: &i32| {
        !markers
            .iter()
            .any(|marker| (marker.id, marker.is_region) == (*id, is_region))
    };
    let id = [wanted].into_iter().chain(1..).find(is_free).unwrap();
    markers.push(Marker {
        id,
        is_region,
        start,
        end,
        name: unsafe { text(name) },
        colour,
    });
    markers.sort_by(|a, b| a.start.total_cmp(&b.start));
    id
}

extern "C" fn enumerate(
    project: &Project,
    index: c_int,
    is_region: &mut bool,
    start: &mut f64,
    end: &mut f64,
    _name: *mut *const c_char,
    id: &mut c_int,
    colour: &mut c_int,
) -> c_int {
    project
        .ruler()
        .markers
        .get(index as usize)
        .map_or(0, |marker| {
            (*is_region, *start, *end, *id, *colour) = (
                marker.is_region,
                marker.start,
                marker.end,
                marker.id,
                marker.colour,
            );
            index + 1
        })
}

extern "C" fn delete(project: &Project, id: c_int, is_region: bool) -> bool {
    let markers = &mut project.edit().markers;
    let at = markers
        .iter()
        .position(|marker| (marker.id, marker.is_region) == (id, is_region));
    at.map(|at| markers.remove(at)).is_some()
}

extern "C" fn begin_undo(project: &Project) {
    project.ruler().open_undo_blocks += 1;
}

unsafe extern "C" fn end_undo(project: &Project, description: *const c_char, flags: c_int) {
    let mut ruler = project.ruler();
    ruler.open_undo_blocks -= 1;
    ruler.undo_steps.push((unsafe { text(description) }, flags));
}

extern "C" fn update_timeline() {}

extern "C" fn native_colour(red: c_int, green: c_int, blue: c_int) -> c_int {
    red | green << 8 | blue << 16
}

extern "C" fn mark_dirty(project: &Project) {
    project.ruler().dirty_marks += 1;
}

unsafe extern "C" fn config_variable(name: *const c_char, size: &mut c_int) -> *const u8 {
    if unsafe { text(name) } != "__fx_loadstate_ctx" {
        return std::ptr::null();
    }
    *size = 1;
    LOAD_CONTEXT.with(Cell::as_ptr)
}
