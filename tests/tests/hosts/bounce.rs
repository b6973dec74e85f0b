//! A host that outruns the worker loses nothing.

use crate::support::*;

const BOUNCE_RATE: f64 = 22_050.0;

#[test]
fn five_minutes_at_full_speed_are_complete_whether_or_not_the_host_declares_the_bounce() {
    let audio = render(&PROGRESSION, BOUNCE_RATE).repeat(38);
    let expected = unhurried(&audio, BOUNCE_RATE);
    assert!(expected.len() >= 38 * PROGRESSION.len());
    for declared in [true, false] {
        let (mut host, shared) = Host::linked(BOUNCE_RATE, None);
        host.block = 4096;
        host.set_offline(declared);
        host.play(&audio);
        let chart = host.chart();
        assert_eq!(shared.notices(), []);
        assert!(chart.entries == expected, "declared: {declared}");
        assert_eq!(chart.entries.last().unwrap().end, 304.0);
    }
}

#[test]
fn provisional_chords_leave_no_trace() {
    let (audio, mut host) = (
        render(&PROGRESSION, BOUNCE_RATE).repeat(4),
        Host::built(BOUNCE_RATE),
    );
    for part in audio.chunks(30_000) {
        host.play(part);
        host.save();
    }
    assert_eq!(host.chart().entries, unhurried(&audio, BOUNCE_RATE));
}

#[test]
fn a_bounce_goes_through_a_loop_that_the_host_still_reports() {
    let (audio, mut host) = (render(&PROGRESSION, BOUNCE_RATE), Host::built(BOUNCE_RATE));
    host.set_offline(true);
    host.transport.looped = Some(0.0..6.0);
    for (index, block) in audio.chunks(512).enumerate() {
        host.transport.seek((index * 512) as f64 / BOUNCE_RATE);
        host.play(block);
    }
    assert_eq!(host.chart().entries, unhurried(&audio, BOUNCE_RATE));
}
