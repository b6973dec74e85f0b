//! A piano keyboard with the bass in its lowest octave and the chord's notes above.

use concord_core::chord::{Chord, Key, Label, PitchClass};
use egui::{Align2, CornerRadius, Painter, Rect, Stroke, StrokeKind, pos2, vec2};

use super::theme;
use super::widgets::{caption, with_accidentals};

const WHITE_KEYS: f32 = 14.0;
/// The middle of each key of an octave, in white keys from the left edge of C.
const CENTRES: [f32; 12] = [0.5, 0.94, 1.5, 2.06, 2.5, 3.5, 3.9, 4.5, 5.0, 5.5, 6.1, 6.5];

fn is_black(key: i32) -> bool {
    matches!(key % 12, 1 | 3 | 6 | 8 | 10)
}

/// `key` counts semitones from the lowest C.
fn is_pressed(chord: Chord, key: i32) -> bool {
    let note = PitchClass::new(key);
    if key < 12 {
        note == chord.bass()
    } else {
        !chord.is_bass_alone() && chord.tones().contains(note)
    }
}

pub fn show(painter: &Painter, rect: Rect, label: Label, spelling: Key) {
    caption(painter, rect.left_top(), Align2::LEFT_TOP, "Bass");
    caption(painter, rect.center_top(), Align2::LEFT_TOP, "Notes");
    let width = rect.width() / WHITE_KEYS;
    let top = rect.top() + 20.0;
    let length = (rect.bottom() - top - 20.0).min(5.4 * width);
    let colour = theme::chord_colour(label);
    let rounding = CornerRadius {
        nw: 1,
        ne: 1,
        sw: 4,
        se: 4,
    };

    let (black, white): (Vec<i32>, Vec<i32>) = (0..24).partition(|key| is_black(*key));
    for key in white.into_iter().chain(black) {
        let x = rect.left() + width * (7.0 * (key / 12) as f32 + CENTRES[key as usize % 12]);
        let (size, resting, edge) = if is_black(key) {
            (
                vec2(0.58 * width, 0.6 * length),
                theme::EBONY,
                Stroke::new(1.5, theme::EBONY),
            )
        } else {
            (vec2(width - 2.0, length), theme::IVORY, Stroke::NONE)
        };
        let body = Align2::CENTER_TOP.anchor_size(pos2(x, top), size);
        let pressed = label.chord().filter(|chord| is_pressed(*chord, key));
        painter.rect(
            body,
            rounding,
            pressed.map_or(resting, |_| colour),
            edge,
            StrokeKind::Outside,
        );
        if let Some(chord) = pressed {
            let note = PitchClass::new(key);
            if note == chord.root() {
                painter.circle_filled(body.center_bottom() - vec2(0.0, 9.0), 2.5, theme::EBONY);
            }
            let name = with_accidentals(&chord.spell(note, spelling));
            let at = pos2(x, top + length + 6.0);
            painter.text(
                at,
                Align2::CENTER_TOP,
                name,
                theme::strong((0.5 * width).clamp(10.0, 13.0)),
                theme::TEXT,
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_foreign_bass_is_pressed_only_in_the_bass_octave() {
        let chord = Label::from_symbol("C/D").unwrap().chord().unwrap();
        let pressed: Vec<i32> = (0..24).filter(|key| is_pressed(chord, *key)).collect();
        assert_eq!(pressed, [2, 12, 16, 19]);
    }
}
