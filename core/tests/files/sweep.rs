//! Whatever ffmpeg, sox and libsndfile can write must give back the signal that went in, or be
//! refused by name. The whole of it takes a minute:
//!
//! ```sh
//! cargo test --release --test files sweep -- --include-ignored --nocapture
//! ```

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use concord_core::audio::{AudioError, AudioReader};
use tempfile::TempDir;

use crate::support::{clean_wav, decode, drain, installed};

const SECONDS: f64 = 1.0;
/// The most that an encoder's delay or padding comes to where no header states it.
const MAX_SLACK_SECONDS: f64 = 0.3;

const READ_CONTAINERS: &str = "wav w64 aiff caf mov mp4 matroska webm ogg";
const OTHER_CONTAINERS: &str = "3g2 3gp adts alp amr apm argo_asf argo_cvg asf ast au avi codec2 \
    dvd f4v film_cpk flac flv ipod ircam ismv kvag latm mmf mp3 mpeg mpegts mxf_opatom nut oma psp \
    rm roq smjpeg sox spdif svcd swf tta vcd vob voc wsaud wtv wv";
/// Codings that need no container. Their muxers would take any packets, so each gets its own.
const BARE_STREAMS: &str = "ac3 adx dts eac3 mlp mp2 truehd";
const PCM_ENCODERS: &str = "pcm_u8 pcm_s8 pcm_s16le pcm_s16be pcm_s24le pcm_s24be pcm_s32le pcm_s32be \
    pcm_s64le pcm_f32le pcm_f32be pcm_f64le pcm_f64be pcm_alaw pcm_mulaw";
const OTHER_READ_ENCODERS: &str = "adpcm_ima_qt adpcm_ima_wav adpcm_ms alac flac aac mp2 libmp3lame \
    libvorbis libopus";
/// Files that are samples and nothing else, or have no signature to know them by.
const UNMARKED: &str = "al cdda cdr cvs cvsd cvu dat dvms f32 f4 f64 f8 fssd gsm htk ima la lpc lpc10 \
    lu mpc raw s1 s16 s2 s24 s3 s32 s4 s8 sb sd2 sl sln sndr sou sw u1 u16 u2 u24 u3 u32 u4 u8 ub \
    ul uw vms vox wsaud";

/// A folder in which a program writes files from `clean.wav`.
struct Bench(TempDir);

impl Bench {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let frames = (SECONDS * 44_100.0) as usize;
        let mut wav = clean_wav()[..44 + 4 * frames].to_vec();
        wav[40..44].copy_from_slice(&(4 * frames as u32).to_le_bytes());
        fs::write(folder.path().join("clean.wav"), wav).unwrap();
        Self(folder)
    }

    /// Whether it succeeded: most pairs of a container and a coding do not exist.
    fn run(&self, program: &str, arguments: &str) -> bool {
        let mut command = Command::new(program);
        command
            .current_dir(&self.0)
            .args(arguments.split_whitespace());
        command.output().unwrap().status.success()
    }

    /// Runs a program that writes the one file `name`.
    fn write(&self, program: &str, arguments: &str, name: &str) {
        if !self.run(program, &format!("{arguments} {name}")) {
            let _ = fs::remove_file(self.0.path().join(name));
        }
    }

    /// Encodes once for all containers, at the first rate and layout that the encoder takes.
    fn ffmpeg(&self, encoder: &str, containers: &str) {
        let outputs: Vec<_> = (containers.split_whitespace())
            .map(|format| format!("[f={format}:onfail=ignore]{encoder}.{format}"))
            .collect();
        let layouts = [
            "",
            "-ar 48000",
            "-ac 1",
            "-ar 8000 -ac 1",
            "-ar 16000 -ac 1",
            "-ar 22050 -ac 1",
        ];
        layouts.iter().any(|layout| {
            let coding = format!("{layout} -c:a {encoder} -strict -2 -flags +global_header");
            let input = "-v quiet -y -i clean.wav -map 0";
            self.run(
                "ffmpeg",
                &format!("{input} {coding} -f tee {}", outputs.join("|")),
            )
        });
    }

    /// Fails on any wrong outcome, and returns the names of the files that were read.
    fn judge(&self) -> Vec<String> {
        let mut outcomes = BTreeMap::<String, Vec<String>>::new();
        for entry in fs::read_dir(&self.0).unwrap() {
            let path = entry.unwrap().path();
            // A container that refuses a coding leaves a file with no audio, if any.
            if path.metadata().unwrap().len() > 400 && !path.ends_with("clean.wav") {
                let name = path.file_name().unwrap().to_string_lossy().into_owned();
                outcomes.entry(outcome(&path)).or_default().push(name);
            }
        }
        for (outcome, names) in &mut outcomes {
            names.sort();
            println!("{} {outcome}: {}", names.len(), names.join(" "));
        }
        let wrong = outcomes
            .keys()
            .filter(|outcome| outcome.starts_with("WRONG"));
        assert_eq!(wrong.count(), 0);
        outcomes.remove("read").unwrap_or_default()
    }
}

fn outcome(path: &Path) -> String {
    let extension = path.extension().unwrap_or_default();
    let read =
        AudioReader::open(path).and_then(|reader| Ok((reader.sample_rate(), drain(reader)?)));
    match read {
        Ok((rate, (samples, warnings))) => {
            let seconds = samples.len() as f64 / f64::from(rate);
            let likeness = likeness(&samples, rate.into());
            let whole = (-0.05..MAX_SLACK_SECONDS).contains(&(seconds - SECONDS));
            let faithful = likeness > 0.95 || (likeness - likeness_by_ffmpeg(path)).abs() < 0.01;
            if faithful && whole && warnings.is_empty() {
                "read".into()
            } else {
                format!("WRONG: {seconds:.2} s, likeness {likeness:.2}, {warnings:?}")
            }
        }
        Err(AudioError::Unsupported(name)) => format!("refused as {name}"),
        Err(AudioError::NotAudio) if UNMARKED.split(' ').any(|known| extension == known) => {
            "refused as no audio".into()
        }
        Err(error) => format!("WRONG: {error}"),
    }
}

/// What the encoder left of the sweep: Shine, for one, adds tones of its own.
fn likeness_by_ffmpeg(path: &Path) -> f64 {
    let mut ffmpeg = Command::new("ffmpeg");
    ffmpeg
        .arg("-i")
        .arg(path)
        .args("-ac 1 -ar 44100 -f wav -".split(' '));
    let decoded = ffmpeg
        .output()
        .ok()
        .and_then(|output| decode(&output.stdout).ok());
    let likeness = decoded.map(|(samples, _)| likeness(&samples, 44_100.0));
    // Where ffmpeg misreads a file too, that excuses nothing.
    likeness.filter(|&likeness| likeness > 0.8).unwrap_or(1.0)
}

/// The correlation with the sweep in the middle of the file, at the best of all plausible delays.
fn likeness(samples: &[f32], rate: f64) -> f64 {
    let probes: Vec<(usize, f64)> = (0..400)
        .map(|probe| {
            let frame = ((0.2 + 0.5 * (f64::from(probe) * 0.618_034).fract()) * rate) as usize;
            let t = frame as f64 / rate;
            (
                frame,
                (std::f64::consts::TAU * (400.0 + 100.0 * t) * t).sin(),
            )
        })
        .collect();
    let at_delay = |delay: isize| {
        let (mut shared, mut found, mut expected) = (0.0, 0.0, 0.0);
        for &(frame, value) in &probes {
            let sample = samples.get(frame.saturating_add_signed(delay));
            let sample = f64::from(sample.copied().unwrap_or(0.0));
            shared += sample * value;
            found += sample * sample;
            expected += value * value;
        }
        shared / (found * expected).sqrt()
    };
    let delays = (0..(0.15 * rate) as isize).chain((-0.04 * rate) as isize..0);
    let mut best = 0f64;
    for delay in delays {
        best = best.max(at_delay(delay));
        if best > 0.99 {
            break;
        }
    }
    best
}

fn sox(bench: &Bench, types: &str, options: &[&str]) {
    for (kind, option) in types
        .split_whitespace()
        .flat_map(|kind| options.iter().map(move |option| (kind, option)))
    {
        let name = format!("sox{}.{kind}", option.replace(' ', ""));
        bench.write("sox", &format!("clean.wav {option}"), &name);
    }
}

fn libsndfile(bench: &Bench, types: &str, encodings: &str) {
    for kind in types.split_whitespace() {
        for encoding in encodings.split_whitespace() {
            // FLAC, Ogg and most of AIFF-C are refused any order but their own.
            for order in ["", "-endian=little", "-endian=big"] {
                let arguments = format!("{order} -{encoding} clean.wav");
                bench.write(
                    "sndfile-convert",
                    &arguments,
                    &format!("{encoding}{order}.{kind}"),
                );
            }
        }
    }
}

#[test]
fn ffmpegs_usual_codings_in_the_containers_that_are_read() {
    if !installed("ffmpeg") {
        return;
    }
    let bench = Bench::new();
    for encoder in PCM_ENCODERS
        .split_whitespace()
        .chain(OTHER_READ_ENCODERS.split_whitespace())
    {
        bench.ffmpeg(encoder, READ_CONTAINERS);
    }
    let read = bench.judge();
    let pcm = fs::read_dir(&bench.0)
        .unwrap()
        .map(Result::unwrap)
        .filter(|entry| entry.metadata().unwrap().len() > 40_000);
    let pcm = pcm.map(|entry| entry.file_name().into_string().unwrap());
    let refused = pcm.filter(|name| name.starts_with("pcm_") && !read.contains(name));
    // QuickTime has no name for 64-bit integers, and ffmpeg writes them without their width.
    let refused = refused.filter(|name| name != "pcm_s64le.mov");
    assert_eq!(refused.collect::<Vec<_>>(), [""; 0]);
    assert!(read.len() > 90, "{}", read.len());
}

#[test]
fn pcm_by_sox_in_either_byte_order() {
    if installed("sox") {
        let bench = Bench::new();
        let options = [
            "-b 8",
            "-b 16 -B",
            "-b 24 -B",
            "-b 24",
            "-b 32",
            "-e float -b 64 -B",
        ];
        sox(&bench, "wav aiff aifc", &options);
        assert_eq!(bench.judge().len(), 18);
    }
}

#[test]
fn pcm_by_libsndfile_in_either_byte_order() {
    if installed("sndfile-convert") {
        let bench = Bench::new();
        libsndfile(&bench, "wav aif caf", "pcm16 pcm24 pcm32");
        assert_eq!(bench.judge().len(), 27);
    }
}

#[test]
fn alac_by_libsndfile_with_its_padding() {
    if installed("sndfile-convert") {
        let bench = Bench::new();
        libsndfile(&bench, "caf", "alac16 alac20 alac24");
        assert_eq!(bench.judge().len(), 9);
    }
}

#[test]
#[ignore = "slow"]
fn everything_by_ffmpeg() {
    let listing = Command::new("ffmpeg")
        .arg("-encoders")
        .output()
        .unwrap()
        .stdout;
    let listing = String::from_utf8(listing).unwrap();
    let audio = listing
        .lines()
        .filter(|line| line.starts_with(" A") && !line.contains(" = "));
    let bench = Bench::new();
    for encoder in audio.filter_map(|line| line.split_whitespace().nth(1)) {
        bench.ffmpeg(encoder, READ_CONTAINERS);
        bench.ffmpeg(encoder, OTHER_CONTAINERS);
    }
    for format in BARE_STREAMS.split(' ') {
        let arguments = format!("-i clean.wav -strict -2 -f {format}");
        bench.write("ffmpeg", &arguments, &format!("bare.{format}"));
    }
    assert!(!bench.judge().is_empty());
}

#[test]
#[ignore = "slow"]
fn everything_by_sox() {
    let help = String::from_utf8(Command::new("sox").arg("-h").output().unwrap().stdout).unwrap();
    let types = help
        .lines()
        .find_map(|line| line.strip_prefix("AUDIO FILE FORMATS:"));
    let bench = Bench::new();
    sox(&bench, types.unwrap(), &[""]);
    let codings = [
        "-e signed -b 8",
        "-e unsigned -b 8",
        "-b 16",
        "-b 24",
        "-b 32",
        "-e float -b 32",
        "-e float -b 64",
        "-e a-law",
        "-e mu-law",
        "-e ima-adpcm",
        "-e ms-adpcm",
        "-e gsm-full-rate",
        "-c 6",
    ];
    let options = codings.map(|coding| [format!("{coding} -L"), format!("{coding} -B")]);
    let options: Vec<_> = options.as_flattened().iter().map(String::as_str).collect();
    sox(&bench, "wav wavpcm amb w64 aiff aifc caf flac au", &options);
    assert!(!bench.judge().is_empty());
}

#[test]
#[ignore = "slow"]
fn everything_by_libsndfile() {
    let bench = Bench::new();
    let types = "wav wavex rf64 w64 aif caf flac oga opus mp3 au paf svx nist voc ircam mat4 mat5 pvf xi htk sds avr wve mpc";
    let encodings = "pcms8 pcmu8 pcm16 pcm24 pcm32 float32 float64 ulaw alaw alac16 alac20 alac24 alac32 \
        ima-adpcm ms-adpcm gsm610 dwvw12 dwvw16 dwvw24 vorbis opus";
    libsndfile(&bench, types, encodings);
    // Many of its formats are for one channel, and Opus for 48 kHz.
    let mono = Bench::new();
    assert!(mono.run("sox", "clean.wav -c 1 -r 48000 mono.wav"));
    fs::rename(
        mono.0.path().join("mono.wav"),
        mono.0.path().join("clean.wav"),
    )
    .unwrap();
    libsndfile(&mono, types, encodings);
    assert!(!bench.judge().is_empty() && !mono.judge().is_empty());
}
