//! The PDF: a heading, then lines of four bars on as many pages as they need.

mod bar;
mod canvas;
mod deflate;
mod fold;
mod installed;
mod lettering;
mod line;
mod spacing;
mod typeface;

use super::measure::Sheet;
use super::page::BARS_PER_LINE;
use canvas::{Canvas, Type};
use line::Line;
use std::io::{Result, Write};
use std::ops::RangeInclusive;

const MARGIN: f32 = 44.0;
/// Where the first line starts under the heading, and on later pages.
const FIRST_TOP: f32 = 132.0;
const LATER_TOP: f32 = 78.0;
/// From one line to the next. They move closer if that saves a page.
const SPACING: RangeInclusive<u8> = 55..=66;
const TITLE: Type = Type::bold(26.0);
const SMALLEST_TITLE: f32 = 0.5;
const FACTS: Type = Type::plain(13.0);
const RUNNING_HEAD: Type = Type::plain(10.0);

pub fn write(sheet: &Sheet, output: &mut dyn Write) -> Result<()> {
    let mut canvas = Canvas::new(sheet.paper, &sheet.title)?;
    let lines = lines(sheet);
    let lowest = canvas.height - MARGIN - bar::HEIGHT;
    let spaced = SPACING.rev().map(|it| tops(lines.len(), it.into(), lowest));
    let pages = spaced.min_by_key(Vec::len).unwrap_or_default();
    let (mut lines, across) = (lines.iter(), MARGIN..canvas.width - MARGIN);
    for (at, tops) in pages.iter().enumerate() {
        if at == 0 {
            draw_heading(&mut canvas, sheet);
        } else {
            canvas.turn_page();
            let number = format!("{} / {}", at + 1, pages.len());
            draw_running_head(&mut canvas, &sheet.title, &number);
        }
        for (top, line) in tops.iter().zip(&mut lines) {
            line.draw(&mut canvas, across.clone(), *top);
        }
    }
    output.write_all(&canvas.finish(&sheet.title)?)
}

fn lines(sheet: &Sheet) -> Vec<Line<'_>> {
    let (pickup, bars) = sheet.split_pickup();
    let mut lines = Vec::<Line>::new();
    for passage in fold::fold(bars) {
        let first = lines.len();
        for bars in passage.bars.chunks(BARS_PER_LINE) {
            let above = lines.last().and_then(|line| line.bars.last());
            lines.push(Line {
                bars,
                reached_with: Vec::from_iter(above.map(|bar| bar.signs)),
                ..Line::default()
            });
        }
        if passage.times > 1 {
            let last = lines.len() - 1;
            lines[first].opens_repeat = true;
            lines[last].closes_repeat = Some(passage.times);
            let end = passage.bars[passage.bars.len() - 1].signs;
            if end != passage.bars[0].signs {
                lines[first].reached_with.push(end);
            }
        }
    }
    // A sheet may be a pickup and nothing else.
    lines.resize_with(lines.len().max(1), Line::default);
    let last = lines.len() - 1;
    (lines[0].pickup, lines[last].is_last) = (pickup, true);
    lines[0].is_first = true;
    lines
}

/// For each page, where its lines start.
fn tops(lines: usize, spacing: f32, lowest: f32) -> Vec<Vec<f32>> {
    let mut pages = Vec::<Vec<f32>>::new();
    for _ in 0..lines {
        match pages.last_mut() {
            Some(page) if page[page.len() - 1] + spacing <= lowest => {
                page.push(page[page.len() - 1] + spacing);
            }
            Some(_) => pages.push(vec![LATER_TOP]),
            None => pages.push(vec![FIRST_TOP]),
        }
    }
    pages
}

fn draw_heading(canvas: &mut Canvas, sheet: &Sheet) {
    const APART: f32 = 24.0;
    let room = canvas.width - 2.0 * MARGIN;
    let fit = (room - 1.0) / canvas.measure(&sheet.title, TITLE);
    let style = TITLE.scaled(fit.clamp(SMALLEST_TITLE, 1.0));
    let shown = shortened(canvas, &sheet.title, style, room);
    canvas.meaning(&sheet.title, |canvas| {
        canvas.text(MARGIN, MARGIN + 22.0, &shown, style);
    });

    let (signs, baseline) = (sheet.measures[0].signs, MARGIN + 47.0);
    let mut pen = canvas.text(MARGIN, baseline, &line::key_words(signs), FACTS);
    pen = line::draw_tempo(canvas, signs, pen + APART, baseline, FACTS);
    pen = canvas.text(pen + APART, baseline, &signs.meter.to_string(), FACTS);
    if sheet.capo > 0 {
        let capo = format!("Capo {}", sheet.capo);
        canvas.text(pen + APART, baseline, &capo, Type::bold(FACTS.size));
    }
    canvas.rectangle(MARGIN, baseline + 11.0, room, 0.5);
    if let Some(caveat) = sheet.caveat {
        canvas.text(MARGIN, canvas.height - MARGIN + 14.0, caveat, RUNNING_HEAD);
    }
}

fn draw_running_head(canvas: &mut Canvas, title: &str, number: &str) {
    let left = canvas.width - MARGIN - canvas.measure(number, RUNNING_HEAD);
    let title = shortened(canvas, title, RUNNING_HEAD, left - 2.0 * MARGIN);
    canvas.meaning(&title, |canvas| {
        canvas.text(MARGIN, MARGIN, &title, RUNNING_HEAD);
    });
    canvas.text(left, MARGIN, number, RUNNING_HEAD);
}

/// The text, or as much of it as fits before an ellipsis.
fn shortened(canvas: &Canvas, text: &str, style: Type, room: f32) -> String {
    if canvas.measure(text, style) <= room {
        return text.into();
    }
    let mut left = room - canvas.measure("…", style);
    let fits = |character: &char| {
        left -= canvas.measure(&character.to_string(), style);
        left >= 0.0
    };
    text.chars().take_while(fits).chain(['…']).collect()
}
