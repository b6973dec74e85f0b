//! Plays instances of the built CLAP in real time, and prints what they cost.
//!
//! `cargo bench -p concord-tests --bench instances -- [INSTANCES [SECONDS]]`. CPU and memory are read from Linux's `/proc`.

use std::time::{Duration, Instant};

use concord_tests::clap::Host;
use concord_tests::music::{PROGRESSION, render};
use concord_tests::remote::Remote;

const RATE: f64 = 48_000.0;
const BLOCK: usize = 512;

/// CPU seconds of the workers, which leaves out this host's own work.
fn worker_seconds() -> Option<f64> {
    let mut nanoseconds = 0.0;
    for thread in std::fs::read_dir("/proc/self/task").ok()?.flatten() {
        let read = |file| std::fs::read_to_string(thread.path().join(file)).ok();
        if thread.file_name().to_str()? != std::process::id().to_string() {
            nanoseconds += read("schedstat")?.split(' ').next()?.parse::<f64>().ok()?;
        }
    }
    Some(nanoseconds / 1e9)
}

fn resident_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find(|line| line.starts_with("VmRSS"))?;
    Some(line.split_whitespace().nth(1)?.parse::<f64>().ok()? / 1000.0)
}

fn play(title: &str, hosts: &mut [Host], audio: &[f32], seconds: f64) {
    let mut callbacks = Vec::new();
    let (cpu, start) = (worker_seconds(), Instant::now());
    let blocks = audio
        .chunks_exact(BLOCK)
        .cycle()
        .take((seconds * RATE) as usize / BLOCK);
    for (index, block) in blocks.enumerate() {
        let due = Duration::from_secs_f64((index * BLOCK) as f64 / RATE);
        std::thread::sleep(due.saturating_sub(start.elapsed()));
        for host in &mut *hosts {
            host.play(block);
            callbacks.push(100.0 * host.callback_time.as_secs_f64() * RATE / BLOCK as f64);
            host.idle();
        }
    }
    let worker = 100.0 * since(cpu, worker_seconds()) / seconds / hosts.len() as f64;
    // Callbacks are timed by the clock, so their mean includes any time that they were pre-empted.
    callbacks.sort_by(f64::total_cmp);
    let (median, mean) = (
        callbacks[callbacks.len() / 2],
        callbacks.iter().sum::<f64>() / callbacks.len() as f64,
    );
    println!(
        "{title:<28}worker {worker:.3}% of a core; callback {median:.3}% of its budget (median), {mean:.3}% (mean)"
    );
}

/// A CLAP state of an empty timeline, with MIDI out keeping the live chord running.
fn live_state() -> Vec<u8> {
    let shared = Remote::new();
    shared.set_midi_out(true);
    let json =
        serde_json::json!({ "version": "", "params": {}, "fields": shared.save() }).to_string();
    [&(json.len() as u64).to_le_bytes(), json.as_bytes()].concat()
}

/// Audio that an instance dropped shows as a gap.
fn fell_behind(hosts: &mut [Host]) -> usize {
    let has_gap = |host: &mut Host| {
        let chart = host.chart();
        chart
            .entries
            .windows(2)
            .any(|pair| pair[1].start - pair[0].end > 1e-3)
            || chart
                .entries
                .last()
                .is_none_or(|last| host.transport.seconds - last.end > 1e-3)
    };
    hosts.iter_mut().map(has_gap).filter(|gap| *gap).count()
}

/// Shows whether cost or memory grows with the length of a project.
fn bounce_two_hours(music: &[f32]) {
    let mut host = Host::built(RATE);
    host.set_offline(true);
    let memory = resident_megabytes();
    let ten_minutes = |_| {
        let cpu = worker_seconds();
        (0..600 * RATE as usize / music.len()).for_each(|_| host.play(music));
        since(cpu, worker_seconds())
    };
    let costs: Vec<_> = (0..12).map(ten_minutes).collect();
    let state = host.save().len() / 1000;
    let grown = since(memory, resident_megabytes());
    println!(
        "{:<28}{:.2} s of CPU for the first ten minutes, {:.2} s for the last; {grown:.1} MB more; {state} kB of state",
        "two-hour bounce", costs[0], costs[11]
    );
}

fn since(before: Option<f64>, now: Option<f64>) -> f64 {
    now.zip(before)
        .map_or(f64::NAN, |(now, before)| now - before)
}

fn main() {
    let mut numbers = std::env::args().filter_map(|argument| argument.parse::<u32>().ok());
    let (count, seconds) = (
        numbers.next().unwrap_or(16).max(1),
        f64::from(numbers.next().unwrap_or(40).max(1)),
    );
    let music = render(&PROGRESSION, RATE);
    println!(
        "{count} stereo instances at 48 kHz, blocks of {BLOCK}, editors closed, {seconds} s a row; figures for each instance"
    );

    let (memory, mut load_times) = (resident_megabytes(), Vec::new());
    let grown = || since(memory, resident_megabytes());
    let load = |_| {
        let start = Instant::now();
        let host = Host::built(RATE);
        load_times.push(start.elapsed());
        host
    };
    let mut hosts: Vec<_> = (0..count).map(load).collect();
    println!(
        "{:<28}{:.1?} for the first, {:.1?} for the last",
        "load and activate",
        load_times[0],
        load_times[load_times.len() - 1]
    );

    hosts
        .iter_mut()
        .for_each(|host| host.transport.playing = false);
    play("idle", &mut hosts, &[0.0; BLOCK], seconds / 4.0);
    hosts
        .iter_mut()
        .for_each(|host| host.transport.playing = true);
    play("playing", &mut hosts, &music, seconds);
    let memory_playing = grown();
    let mut behind = fell_behind(&mut hosts);
    hosts
        .iter_mut()
        .for_each(|host| assert!(host.restore(&live_state())));
    play("playing, with live chord", &mut hosts, &music, seconds);
    let memory = memory_playing.max(grown());
    behind = behind.max(fell_behind(&mut hosts));
    println!(
        "{:<28}{:.1} MB, counting the shared code and model once",
        "memory",
        memory / f64::from(count)
    );
    println!("{:<28}{behind} of {count}", "dropped audio");
    drop(hosts);
    bounce_two_hours(&music);
}
