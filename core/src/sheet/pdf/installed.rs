//! The system's fonts, for a title in a script that ours lack.

use fontdb::{Database, FaceInfo, Style, Weight};
use skrifa::instance::Size;
use skrifa::outline::pen::PathElement;
use skrifa::{FontRef, MetadataProvider};
use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeSet;

/// Some files have tens of megabytes, so a title gets only a few.
const MOST_FONTS: usize = 6;

pub struct FontFile {
    pub bytes: Cow<'static, [u8]>,
    /// Of the font in a collection.
    pub index: u32,
}

/// As few fonts as draw as many of these characters as can be, the most useful first.
pub fn fonts_for(mut wanted: BTreeSet<char>) -> Vec<FontFile> {
    let (mut installed, mut chosen) = (Database::new(), Vec::new());
    if !wanted.is_empty() {
        installed.load_system_fonts();
    }
    // Apple's last resort has a box for every character.
    let faces = (installed.faces()).filter(|face| !face.post_script_name.contains("LastResort"));
    let offer = |face: &'_ FaceInfo| {
        installed.with_face_data(face.id, |bytes, index| drawn(bytes, index, &wanted))
    };
    let offers: Vec<_> = faces.filter_map(|it| Some((it, offer(it)?))).collect();
    while chosen.len() < MOST_FONTS {
        let useful = offers.iter().filter(|(_, has)| !has.is_disjoint(&wanted));
        let Some((face, has)) = useful.min_by_key(|(face, has)| {
            (Reverse(has.intersection(&wanted).count()), unlikeness(face))
        }) else {
            break;
        };
        wanted.retain(|character| !has.contains(character));
        chosen.extend(installed.with_face_data(face.id, |bytes, index| FontFile {
            bytes: bytes.to_vec().into(),
            index,
        }));
    }
    chosen
}

/// Those that the font has outlines for. A font of coloured pictures has none.
fn drawn(bytes: &[u8], index: u32, wanted: &BTreeSet<char>) -> BTreeSet<char> {
    let Ok(font) = FontRef::from_index(bytes, index) else {
        return BTreeSet::new();
    };
    let characters = font.charmap();
    let has_outline = |character: &char| {
        let mut path = Vec::<PathElement>::new();
        let outline = (characters.map(*character)).and_then(|it| font.outline_glyphs().get(it));
        outline.is_some_and(|it| it.draw(Size::unscaled(), &mut path).is_ok()) && !path.is_empty()
    };
    wanted.iter().copied().filter(has_outline).collect()
}

/// How little a font looks like that of our titles. The name settles a tie.
fn unlikeness(face: &FaceInfo) -> impl Ord {
    let name = face.post_script_name.as_str();
    (
        face.style != Style::Normal,
        face.monospaced || name.contains("Mono") || name.contains("Serif"),
        face.weight.0.abs_diff(Weight::BOLD.0),
        name,
    )
}
