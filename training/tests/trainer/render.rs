use concord_core::model::Model;
use concord_training::corpus;
use concord_training::data::pairs;
use concord_training::render::{Renderer, SAMPLE_RATE, Sources};
use concord_training::score::{COLUMNS, Decoding, score};
use std::path::Path;

fn renderer() -> Option<Renderer> {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/data");
    let soundfont = Path::new("/usr/share/sounds/sf2/TimGM6mb.sf2");
    if !data.exists() || !soundfont.exists() {
        eprintln!(
            "skipped: this needs {} and {}",
            data.display(),
            soundfont.display()
        );
        return None;
    }
    let sources = Sources {
        billboard: data.join("billboard"),
        pop909: data.join("pop909"),
        soundfonts: vec![soundfont.into()],
        notes: Some(data.join("notes")),
        layers: Some(data.join("layers")),
        ..Sources::default()
    };
    Some(Renderer::new(&sources).unwrap())
}

#[test]
fn a_seed_decides_a_clip_and_its_labels_cover_it() {
    let Some(mut renderer) = renderer() else {
        return;
    };
    for seed in 0..24 {
        if seed == 14 {
            renderer.favour_songs();
        }
        let [clip, again, other] =
            [seed, seed, seed + 100].map(|seed| renderer.clip(seed).unwrap());
        assert!(
            clip.samples == again.samples && clip.samples != other.samples,
            "{seed}"
        );
        assert!(
            clip.samples.iter().all(|sample| sample.is_finite()),
            "{seed}"
        );
        let reached = clip.labels.iter().try_fold(0.0, |reached, label| {
            (label.start == reached).then_some(label.end)
        });
        assert_eq!(
            reached,
            Some(clip.samples.len() as f64 / f64::from(SAMPLE_RATE)),
            "{seed}"
        );
    }
}

#[test]
fn the_labels_name_what_sounds() {
    let Some(mut renderer) = renderer() else {
        return;
    };
    let folder = tempfile::tempdir().unwrap();
    corpus::write(&renderer, 20_000..20_020, folder.path()).unwrap();
    renderer.favour_songs();
    corpus::write(&renderer, 20_020..20_040, folder.path()).unwrap();
    let scores = score(
        &Model::shipped(),
        &pairs(folder.path()).unwrap().0,
        Decoding::Ours,
    )
    .unwrap();
    let with_bass = scores[COLUMNS
        .iter()
        .position(|column| column.name == "majmin_inv")
        .unwrap()];
    assert!(with_bass > 80.0, "{with_bass}");
}
