use super::*;
use crate::audio::quality::locate;
use crate::audio::speech::{Speech, samples};

fn after_amr(sample: &Speech) -> Vec<i16> {
    decoded(&sample.payloads(Codec::AMR_WB), Codec::AMR_WB)
}

#[test]
fn the_samples_have_their_documented_lengths() {
    let tenths: Vec<_> = samples().iter().map(|sample| duration_of(sample.sound().len()).as_millis() / 100).collect();
    assert_eq!(tenths, [81, 98, 108]);
}

#[test]
fn silence_a_tone_and_the_wrong_sentence_are_not_received() {
    for sample in samples() {
        for damage in [SILENCE, Damage::Tone(1000), Damage::WrongSentence] {
            assert!(
                locate(sample.sound(), &damaged(damage, sample.sound())).is_err(),
                "{damage:?} for {}",
                sample.name
            );
        }
        assert!(locate(sample.sound(), &[]).is_err());
        for other in samples().iter().filter(|other| other.name != sample.name) {
            assert!(locate(sample.sound(), other.sound()).is_err(), "{} for {}", other.name, sample.name);
        }
    }
}

#[test]
fn a_late_quiet_or_clipped_recording_is_found() {
    let sample = samples()[0].sound();
    let late: Vec<i16> = [0; 3 * RATE as usize].iter().chain(sample).map(|sample| sample / 10).collect();
    let received = locate(sample, &late).unwrap();
    assert_eq!((received.offset, received.gain.round()), (48_000, -20.0));
    assert_eq!(locate(sample, &sample[6_400..]).unwrap().offset, -6_400);
}

#[cfg(feature = "pesq")]
mod scores {
    use super::*;
    use crate::audio::quality::pesq;

    fn mean_score(path: &str, record: impl Fn(&Speech) -> Vec<i16>) -> f64 {
        let score = |sample: &Speech| pesq(sample.sound(), &locate(sample.sound(), &record(sample)).unwrap()).unwrap();
        let scores: Vec<f64> = samples().iter().map(|sample| score(sample)).collect();
        let mean = scores.iter().sum::<f64>() / scores.len() as f64;
        println!("{path}: mean {mean:.2} of {scores:.2?}");
        mean
    }

    /// The figures are those of the ITU reference code for these paths.
    #[test]
    fn clean_and_amr_wb_speech_score_as_p862_does() {
        assert!((mean_score("clean", |sample| sample.sound().to_vec()) - 4.55).abs() <= 0.06);
        assert!((mean_score("AMR-WB", after_amr) - 4.14).abs() <= 0.06);
    }

    #[test]
    fn a_transcoded_path_passes() {
        let path = |sample: &Speech| through(Codec::AMR_WB, &through(Codec::PCMU, &after_amr(sample)));
        assert!(mean_score("AMR-WB, G.711, AMR-WB", path) > 3.5);
    }

    #[test]
    #[ignore = "needs c2enc and c2dec (Debian package codec2)"]
    fn samples_are_found_and_scored_behind_a_low_rate_vocoder() {
        for bit_rate in ["3200", "2400"] {
            let path = |sample: &Speech| through_codec2(bit_rate, &after_amr(sample));
            assert!((2.0..3.3).contains(&mean_score(&format!("AMR-WB, Codec 2 at {bit_rate} bit/s"), path)));
        }
    }

    #[test]
    fn heavy_loss_and_heavy_noise_fail() {
        let lossy =
            |sample: &Speech| mix_of(&lose(30, arrivals(&sample.payloads(Codec::AMR_WB), Codec::AMR_WB, 1, ms(0))));
        assert!(mean_score("AMR-WB, 30% loss", lossy) < 2.2);
        assert!(mean_score("AMR-WB, noise at 10 dB", |sample| damaged(Damage::Noise(10), &after_amr(sample))) < 2.2);
    }
}
