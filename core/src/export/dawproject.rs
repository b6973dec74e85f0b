//! A DAWproject archive that holds only markers.

use crate::chord::colour;
use crate::text::xml_text;
use crate::timeline::{Chart, Entry, Grid};
use std::io::{Cursor, Result, Write};

const PROLOGUE: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;

pub fn write(chart: &Chart, output: &mut dyn Write) -> Result<()> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, xml) in [
        ("project.xml", project(chart)),
        ("metadata.xml", "<MetaData/>".into()),
    ] {
        archive.start_file(name, stored)?;
        writeln!(archive, "{PROLOGUE}\n{xml}")?;
    }
    output.write_all(archive.finish()?.get_ref())
}

fn project(chart: &Chart) -> String {
    let grid = chart.marker_grid();
    let (bpm, meter) = match (
        chart.grid,
        &chart.project_tempo,
        chart.bpm().zip(chart.meter()),
    ) {
        // The song's first bar may be only a lead-in.
        (Grid::Song, None, Some(typical)) => typical,
        _ => (grid.bpm_at(0.0), grid.bar_at(0.0).meter),
    };
    // The file states one tempo, so under any other, beats would land at the wrong times.
    let steady = chart
        .markers()
        .all(|entry| (grid.beats_at(entry.start) * 60.0 / bpm - entry.start).abs() < 0.002);
    let marker = |entry: Entry| {
        let time = if steady {
            grid.beats_at(entry.start)
        } else {
            entry.start
        };
        let name = xml_text(&entry.name);
        let [red, green, blue] = colour(entry.label);
        format!(
            "      <Marker time=\"{time:.6}\" name=\"{name}\" color=\"#{red:02x}{green:02x}{blue:02x}\"/>\n"
        )
    };
    let markers: String = chart.markers().map(marker).collect();
    let unit = if steady { "beats" } else { "seconds" };
    // The schema forbids an empty list.
    let markers = if markers.is_empty() {
        markers
    } else {
        format!("    <Markers timeUnit=\"{unit}\">\n{markers}    </Markers>\n")
    };
    format!(
        r#"<Project version="1.0">
  <Application name="Concord" version="{}"/>
  <Transport>
    <Tempo unit="bpm" value="{bpm}"/>
    <TimeSignature numerator="{}" denominator="{}"/>
  </Transport>
  <Arrangement>
{markers}  </Arrangement>
</Project>"#,
        env!("CARGO_PKG_VERSION"),
        meter.numerator(),
        meter.denominator(),
    )
}
