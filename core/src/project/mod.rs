//! Chord markers in a copy of the user's own project: a Live set, an FL Studio project or a
//! DAWproject archive.
//!
//! ```no_run
//! use concord_core::project::{Daw, Project};
//! # let chart = concord_core::timeline::Chart::default();
//!
//! let project = Project::open("song.als".as_ref(), Daw::Live)?;
//! let saved = project.save_beside(&chart)?;
//! println!("{} markers in {}", saved.written, saved.path.display());
//! # Ok::<(), concord_core::project::ProjectError>(())
//! ```

mod dawproject;
mod document;
mod error;
mod fl_studio;
mod live;
mod marker;
mod tempo;
mod unpack;
mod xml;

pub use error::ProjectError;

use crate::export::write_file;
use crate::timeline::{Chart, Grid, TempoMap};
use document::Document;
use marker::Marker;
use std::path::{Path, PathBuf};

/// A kind of project file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Daw {
    /// A set of Ableton Live 10 to 12. It gets locators.
    Live,
    /// A project of FL Studio 20 or later. Its current arrangement gets time markers.
    FlStudio,
    /// A DAWproject archive, as Bitwig, Studio One and Cubase export it.
    Dawproject,
}

impl Daw {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::Live, Self::FlStudio, Self::Dawproject];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        self.names().0
    }

    /// Without the dot.
    pub fn extension(self) -> &'static str {
        self.names().1
    }

    /// What people call such a file.
    pub fn title(self) -> &'static str {
        self.names().2
    }

    fn names(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Live => ("ableton", "als", "Live set"),
            Self::FlStudio => ("fl-studio", "flp", "FL Studio project"),
            Self::Dawproject => ("dawproject", "dawproject", "DAWproject"),
        }
    }

    fn parse(self, bytes: Vec<u8>) -> Result<Box<dyn Document>, ProjectError> {
        Ok(match self {
            _ if bytes.is_empty() => return Err(ProjectError::damaged("the file is empty")),
            Self::Live => Box::new(live::Set::parse(bytes)?),
            Self::FlStudio => Box::new(fl_studio::Song::parse(bytes)?),
            Self::Dawproject => Box::new(dawproject::Archive::parse(bytes)?),
        })
    }
}

/// A copy that was saved.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Saved {
    /// Where it is.
    pub path: PathBuf,
    /// How many of its markers are ours.
    pub written: usize,
    /// How many chords got no marker, because one of the user's has their place.
    pub skipped: usize,
}

impl Saved {
    /// What the user should know about chords that were left out.
    pub fn remark(&self) -> Option<String> {
        let chords = if self.skipped == 1 { "chord" } else { "chords" };
        (self.skipped > 0).then(|| {
            format!(
                "{} {chords} got no locator: the set has one there already, and Live allows no second",
                self.skipped
            )
        })
    }
}

/// A project file that was read and understood. The file itself is never written.
pub struct Project {
    daw: Daw,
    path: PathBuf,
    document: Box<dyn Document>,
}

impl Project {
    /// Reads a project, or says what about it is not understood.
    pub fn open(path: &Path, daw: Daw) -> Result<Self, ProjectError> {
        Ok(Self {
            daw,
            path: path.into(),
            document: daw.parse(unpack::read_file(path)?)?,
        })
    }

    /// The project's grid, with its changes of tempo and metre.
    pub fn tempo(&self) -> Result<TempoMap, ProjectError> {
        self.document.tempo()
    }

    /// Saves a copy in which the chart's markers replace any that we wrote before.
    ///
    /// They lie on the chart's project grid or, if it has none, on [`tempo`](Self::tempo). An
    /// earlier copy at `path` is replaced, but neither the original nor any other file.
    pub fn save_copy(&self, chart: &Chart, path: &Path) -> Result<Saved, ProjectError> {
        let (ours, skipped) = self.place(chart)?;
        let copy = self.checked_copy(&ours)?;
        self.may_replace(path, &copy)?;
        write_file(path, &copy)?;
        Ok(Saved {
            path: path.into(),
            written: ours.len(),
            skipped,
        })
    }

    /// Saves such a copy in the original's folder, where its samples are found, as
    /// `song chords.als`. If that name is taken it gets a number, since the user may have gone on
    /// working in an earlier copy.
    pub fn save_beside(&self, chart: &Chart) -> Result<Saved, ProjectError> {
        let stem = self.path.file_stem().unwrap_or_default().to_string_lossy();
        let unnumbered = stem.trim_end_matches(|last: char| last.is_ascii_digit());
        let song = unnumbered.trim_end().strip_suffix(" chords");
        let (song, extension) = (song.unwrap_or(&stem), self.daw.extension());
        let mut path = self
            .path
            .with_file_name(format!("{song} chords.{extension}"));
        let mut number = 1;
        while path.symlink_metadata().is_ok() {
            number += 1;
            path.set_file_name(format!("{song} chords {number}.{extension}"));
        }
        self.save_copy(chart, &path)
    }

    /// Our markers in order of time, and the number of chords that found no place.
    fn place(&self, chart: &Chart) -> Result<(Vec<Marker>, usize), ProjectError> {
        let in_force = chart.tempo.as_ref().filter(|_| chart.grid == Grid::Project);
        let known = chart.project_tempo.as_ref().or(in_force);
        let grid = known.cloned().map_or_else(|| self.tempo(), Ok)?;
        let mut ours = Vec::<Marker>::new();
        for entry in chart.markers() {
            let beats = grid.beats_at(entry.start).max(0.0);
            if beats > tempo::LAST_BEAT {
                return Err(ProjectError::TooLate(tempo::LAST_BEAT as u32));
            }
            let position = self.document.position(entry.start, beats)?;
            // Of two chords in one place, the later is the one that sounds from there.
            ours.pop_if(|last| last.position == position);
            ours.push(Marker::ours(position, &entry));
        }
        let chords = ours.len();
        ours.retain(|marker| self.document.has_room_at(marker.position));
        let skipped = chords - ours.len();
        Ok((ours, skipped))
    }

    /// The bytes of the copy, once they have read back as the original with `ours` in it.
    fn checked_copy(&self, ours: &[Marker]) -> Result<Vec<u8>, ProjectError> {
        let original = &self.document;
        let bytes = original.pack(original.splice(ours))?;
        let copy = self
            .daw
            .parse(bytes.clone())
            .map_err(|_| ProjectError::ReadBack)?;
        let theirs = original.markers().iter().filter(|it| !it.is_ours());
        let marked = marker::sorted(copy.markers()) == marker::sorted(theirs.chain(ours));
        // A name that is no chord's would count as the user's, and stay when ours are taken out.
        let removable = ours.iter().all(Marker::is_ours);
        if marked && (!removable || copy.splice(&[]) == original.splice(&[])) {
            Ok(bytes)
        } else {
            Err(ProjectError::ReadBack)
        }
    }

    fn may_replace(&self, path: &Path, copy: &[u8]) -> Result<(), ProjectError> {
        let Ok(real) = path.canonicalize() else {
            return Ok(());
        };
        if self.path.canonicalize().is_ok_and(|own| own == real) {
            return Err(ProjectError::IsOriginal(path.into()));
        }
        let is_marked = |other: Box<dyn Document>| other.markers().iter().any(Marker::is_ours);
        let is_a_copy = |bytes: Vec<u8>| {
            bytes.is_empty() || bytes == copy || self.daw.parse(bytes).is_ok_and(is_marked)
        };
        match unpack::read_file(path).is_ok_and(is_a_copy) {
            true => Ok(()),
            false => Err(ProjectError::IsAnotherFile(path.into())),
        }
    }
}
