use super::*;
use crate::audio::recognise::Heard;
use crate::audio::speech::{VOICES, voice};

const SECOND: usize = RATE as usize;

fn voices_in(sound: &[i16]) -> Vec<usize> {
    (0..VOICES).filter(|&number| Heard::find(voice(number), &track_of(sound)).span().is_some()).collect()
}

fn sent(number: usize, ssrc: u32, start: Duration) -> Vec<TimedPacket> {
    arrivals(&voice(number).payloads(Codec::AMR_WB), Codec::AMR_WB, ssrc, start)
}

#[test]
fn each_voice_and_no_other_is_found_after_transcoding_loss_and_noise() {
    for number in 0..VOICES {
        let transcoded = through(Codec::PCMA, &mix_of(&sent(number, 1, ms(0))));
        assert_eq!(voices_in(&transcoded), [number]);
        assert!(Heard::find(voice(number), &track_of(&transcoded)).longest_gap() <= ms(40));
        for spoilt in [damaged(Damage::Noise(10), &transcoded), mix_of(&lose(20, sent(number, 1, ms(0))))] {
            assert_eq!(voices_in(&spoilt[SECOND + 100..2 * SECOND]), [number]);
        }
    }
}

#[test]
fn two_talkers_mixed_are_both_found() {
    let mixed = mix_of(&[sent(0, 1, ms(0)), sent(1, 2, ms(10))].concat());
    assert_eq!(voices_in(&mixed[..SECOND]), [0, 1]);
}

#[test]
fn nobody_is_found_in_silence_noise_a_tone_or_other_words() {
    for damage in [SILENCE, Damage::Noise(0), Damage::Tone(1000), Damage::WrongSentence] {
        assert_eq!(voices_in(&damaged(damage, &[0; 3 * SECOND])), [0; 0], "{damage:?}");
    }
    assert_eq!(voices_in(&[]), [0; 0]);
}

#[test]
fn silence_another_talker_and_skipped_words_are_gaps() {
    let (words, other) = (voice(0).sound(), voice(1).sound());
    let (cut, resume) = (SECOND, SECOND + 2 * SECOND / 5);
    for filling in [&[0; 2 * SECOND / 5][..], &other[cut..resume], &[]] {
        let sound = [&words[..cut], filling, &words[resume..]].concat();
        let gap = Heard::find(voice(0), &track_of(&sound)).longest_gap();
        assert!((ms(260)..=ms(500)).contains(&gap), "{gap:?}");
    }
}

#[test]
fn a_new_ssrc_or_a_repeat_of_the_words_is_no_gap() {
    let packets = [&sent(2, 1, ms(0))[..60], &sent(2, 2, ms(0))[60..], &sent(2, 2, ms(2500))].concat();
    let heard = Heard::find(voice(2), &tracks(&packets));
    assert!(heard.longest_gap() <= ms(100), "{heard:?}");
    assert!(heard.length() >= ms(4800), "{heard:?}");
}

#[test]
fn delay_is_measured_to_within_five_milliseconds() {
    for delay in [0, 33, 250, 1207] {
        let sound = [&vec![0; samples_in(ms(delay))], voice(3).sound()].concat();
        let track = Track { start: ms(700), sound, ..Track::default() };
        let measured = Heard::find(voice(3), &[track]).delay(ms(700)).unwrap();
        assert!(measured.abs_diff(ms(delay)) <= ms(5), "{measured:?} for {delay}");
    }
}

fn each_voice_and_no_other_is_found_behind(vocoder: impl Fn(&[i16]) -> Vec<i16>) {
    for number in 0..VOICES {
        let sound = vocoder(voice(number).sound());
        assert_eq!(voices_in(&sound), [number]);
        let heard = Heard::find(voice(number), &track_of(&sound));
        assert!(heard.longest_gap() <= ms(120) && heard.length() >= ms(2000), "{heard:?}");
        for piece in sound.chunks_exact(4 * SECOND / 5) {
            assert!(Heard::find(voice(number), &track_of(piece)).span().is_some());
        }
    }
}

#[test]
fn each_voice_and_no_other_is_found_behind_the_built_in_vocoder() {
    each_voice_and_no_other_is_found_behind(|sound| {
        let (mut sound, mut vocoder) = (sound.to_vec(), Damager::new(Damage::Vocoder));
        sound.chunks_mut(FRAME_SAMPLES).for_each(|frame| vocoder.apply(frame));
        sound
    });
}

#[test]
#[ignore = "needs c2enc and c2dec (Debian package codec2)"]
fn each_voice_and_no_other_is_found_behind_a_low_rate_vocoder() {
    each_voice_and_no_other_is_found_behind(|sound| through_codec2("2400", sound));
}

#[test]
#[ignore = "needs c2enc and c2dec (Debian package codec2)"]
fn two_talkers_are_both_found_behind_one_vocoder() {
    let mixed = mix_of(&[sent(0, 1, ms(0)), sent(1, 2, ms(10))].concat()).repeat(2);
    for (number, piece) in through_codec2("2400", &mixed).chunks_exact(9 * SECOND / 5).enumerate() {
        let lengths = [0, 1].map(|talker| Heard::find(voice(talker), &track_of(piece)).length());
        assert!(lengths.iter().all(|length| *length >= ms(400)), "{lengths:?} in piece {number}");
    }
}
