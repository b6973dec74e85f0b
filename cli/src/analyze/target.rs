//! What is written for each input: a file in some format, or a copy of a project with markers.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use concord_core::export::Format;
use concord_core::project::{Daw, Project};
use concord_core::sheet::{Page, Paper};
use concord_core::timeline::{Chart, TempoMap};

use super::choices::one_of;
use super::inputs::Input;

const PAPERS: &[(&str, Paper)] = &[("a4", Paper::A4), ("letter", Paper::Letter)];

#[derive(clap::Args)]
pub struct TargetOptions {
    /// What to write
    #[arg(long, default_value = "text", value_parser = names())]
    format: String,
    /// With ableton, fl-studio or dawproject: the project of which a copy gets the markers
    #[arg(long, value_name = "FILE", requires = "out_dir")]
    pub project: Option<PathBuf>,
    /// The title of a lead sheet [default: the file's name]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// The size of a lead sheet's pages
    #[arg(long, default_value = "a4", value_parser = one_of(PAPERS))]
    paper: Paper,
}

fn names() -> impl TypedValueParser<Value = String> {
    let formats = Format::ALL.iter().map(|format| format.name());
    let daws = Daw::ALL.iter().map(|daw| daw.name());
    PossibleValuesParser::new(formats.chain(daws.filter(|name| name.parse::<Format>().is_err())))
}

impl TargetOptions {
    /// `None` for a format that only a project has.
    pub fn format(&self) -> Option<Format> {
        self.format.parse().ok()
    }

    /// Whether it counts in beats alone, and so is of no use without a tempo.
    pub fn needs_grid(&self) -> bool {
        matches!(
            self.format(),
            Some(Format::MusicXml | Format::ChordPro | Format::Pdf | Format::FlScript)
        )
    }

    /// What is wrong with this mix of options, if anything.
    pub fn conflict(&self) -> Option<String> {
        let name = &self.format;
        match (&self.project, self.daw()) {
            (Some(_), None) => {
                let daws: Vec<_> = Daw::ALL.iter().map(|daw| daw.name()).collect();
                Some(format!(
                    "--project does not go with the format {name}: use one of {}",
                    daws.join(", ")
                ))
            }
            (None, _) if self.format().is_none() => Some(format!(
                "the format {name} puts markers into a copy of your project: name it with --project"
            )),
            _ => None,
        }
    }

    /// Opens the project, if there is one. `given` is a steady tempo that stands in for its own.
    pub fn open(&self, given: Option<TempoMap>) -> Result<Target> {
        let (Some(path), Some(daw)) = (&self.project, self.daw()) else {
            return Ok(Target::File {
                format: self.format.parse()?,
                title: self.title.clone(),
                paper: self.paper,
            });
        };
        let project = Project::open(path, daw).with_context(|| path.display().to_string())?;
        let tempo = given.map_or_else(|| project.tempo(), Ok).map_err(|cause| {
            anyhow!(
                "{}: {cause}; --bpm gives a steady tempo instead",
                path.display()
            )
        })?;
        Ok(Target::Copy {
            project: Box::new(project),
            daw,
            tempo,
        })
    }

    fn daw(&self) -> Option<Daw> {
        Daw::ALL
            .iter()
            .copied()
            .find(|daw| daw.name() == self.format)
    }
}

pub enum Target {
    File {
        format: Format,
        title: Option<String>,
        paper: Paper,
    },
    Copy {
        project: Box<Project>,
        daw: Daw,
        tempo: TempoMap,
    },
}

impl Target {
    pub fn extension(&self) -> &'static str {
        match self {
            Self::File { format, .. } => format.extension(),
            Self::Copy { daw, .. } => daw.extension(),
        }
    }

    pub fn project_tempo(&self) -> Option<TempoMap> {
        match self {
            Self::File { .. } => None,
            Self::Copy { tempo, .. } => Some(tempo.clone()),
        }
    }

    pub fn write(&self, input: &Input, chart: &Chart, output: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::File {
                format,
                title,
                paper,
            } => format.write_page(chart, &page(input, title.as_deref(), *paper), output),
            Self::Copy { .. } => Err(io::Error::other("a copy of a project needs --out-dir")),
        }
    }

    /// Returns anything that the user should be warned of.
    pub fn save(&self, input: &Input, chart: &Chart, path: &Path) -> Result<Option<String>> {
        match self {
            Self::File {
                format,
                title,
                paper,
            } => {
                format.save_page(chart, &page(input, title.as_deref(), *paper), path)?;
                Ok(None)
            }
            Self::Copy { project, .. } => Ok(project.save_copy(chart, path)?.remark()),
        }
    }
}

fn page(input: &Input, title: Option<&str>, paper: Paper) -> Page {
    let name = input.stem.file_name().unwrap_or_default().to_string_lossy();
    let mut page = Page::titled(title.unwrap_or(&name));
    page.paper = paper;
    page
}
