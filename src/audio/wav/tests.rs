use hound::{SampleFormat, WavReader, WavSpec, WavWriter};

use super::*;
use crate::audio::level::rms;

fn half_scale_tone(spec: WavSpec) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    let mut writer = WavWriter::new(&mut file, spec).unwrap();
    for at in 0..spec.sample_rate / 10 {
        let value = 0.5 * (std::f64::consts::TAU * 500.0 * f64::from(at) / f64::from(spec.sample_rate)).sin();
        for _ in 0..spec.channels {
            match spec.sample_format {
                SampleFormat::Float => writer.write_sample(value as f32),
                SampleFormat::Int => {
                    writer.write_sample((value * 2f64.powi(i32::from(spec.bits_per_sample) - 1)) as i32)
                }
            }
            .unwrap();
        }
    }
    writer.finalize().unwrap();
    file.into_inner()
}

#[test]
fn the_usual_formats_give_the_same_sound() {
    use SampleFormat::{Float, Int};
    for (channels, sample_rate, bits_per_sample, sample_format) in [
        (1, 8_000, 8, Int),
        (1, 16_000, 16, Int),
        (2, 44_100, 24, Int),
        (6, 22_050, 32, Int),
        (2, 48_000, 32, Float),
        (1, 384_000, 16, Int),
        (32, 11_130, 16, Int),
    ] {
        let spec = WavSpec { channels, sample_rate, bits_per_sample, sample_format };
        let sound = read(&half_scale_tone(spec)).unwrap();
        assert_eq!(sound.len(), 1600, "{spec:?}");
        assert!((rms(&sound) / 11_585.0 - 1.0).abs() < 0.02, "{spec:?}: {}", rms(&sound));
    }
}

#[test]
fn another_reader_reads_what_we_write() {
    let sound = [0, 1, -1, i16::MAX, i16::MIN];
    let file = write(&sound);
    let reader = WavReader::new(&file[..]).unwrap();
    assert_eq!(reader.spec().sample_rate, RATE);
    assert_eq!(reader.into_samples::<i16>().map(Result::unwrap).collect::<Vec<_>>(), sound);
}

#[test]
fn g711_with_an_unfinished_header_is_read() {
    for unfinished in [0, 0xff] {
        let mut file = write(&[]).to_vec();
        (file[20], file[34]) = (7, 8);
        file[40..44].fill(unfinished);
        file.extend([0xff, 0x80]);
        assert_eq!(read(&file), Ok(vec![0, 32124]));
    }
}

#[test]
fn a_bad_file_is_refused_with_its_cause() {
    let good = write(&[1, 2, 3]);
    let with = |at: usize, value: u8| {
        let mut file = good.to_vec();
        file[at] = value;
        read(&file)
    };
    assert_eq!(read(b"Dear lab,"), Err(WavError::NotWav));
    assert_eq!(read(b"ID3\x04\0"), Err(WavError::OtherFile("MP3 or AAC")));
    assert!(with(20, 0x31).unwrap_err().to_string().contains("(GSM 6.10)"));
    assert_eq!(with(27, 1), Err(WavError::Shape { channels: 1, rate: RATE + (1 << 24) }));
    assert_eq!(read(&riff(&[&b"JUNK\0\0\0\0".repeat(MAX_CHUNKS), &good[12..]])), Err(WavError::TooManyChunks));
    assert_eq!(with(20, 0x55), Err(WavError::Encoding { tag: 0x55, bits: 16 }));
    assert_eq!(with(22, 0), Err(WavError::Shape { channels: 0, rate: RATE }));
    assert_eq!(with(36, b'x'), Err(WavError::Missing("data")));
    assert!((0..44).all(|length| read(&good[..length]).is_err()));
    let mut long = write(&[]).to_vec();
    long.resize(2 * RATE as usize * (MAX_WAV_SECONDS + 1), 0);
    assert_eq!(read(&long), Err(WavError::TooLong));
}

const SOUND: [i16; 5] = [0, 1000, -1000, 30_000, -30_000];

fn chunk(name: &[u8], body: &[u8]) -> Vec<u8> {
    [name, &(body.len() as u32).to_le_bytes(), body].concat()
}

fn riff(chunks: &[&[u8]]) -> Vec<u8> {
    chunk(b"RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}

fn fmt(tag: u16, channels: u16, block: u16, bits: u16) -> Vec<u8> {
    let rates = [RATE, RATE * u32::from(block)].map(u32::to_le_bytes).concat();
    let words = |words: [u16; 2]| words.map(u16::to_le_bytes).concat();
    chunk(b"fmt ", &[words([tag, channels]), rates, words([block, bits])].concat())
}

fn data<const N: usize>(bytes_of: impl Fn(i16) -> [u8; N]) -> Vec<u8> {
    chunk(b"data", &SOUND.map(bytes_of).concat())
}

#[test]
fn every_layout_of_a_sample_gives_the_same_sound() {
    let (wide, both) =
        (|sample: i16, shift: u32| i32::from(sample) << shift, |pair: [i16; 2]| pair.map(i16::to_le_bytes));
    let stereo = |[[a, b], [c, d]]: [[u8; 2]; 2]| [a, b, c, d];
    for (name, format, sound) in [
        ("24 bits on top", fmt(1, 1, 4, 24), data(|sample| wide(sample, 16).to_le_bytes())),
        ("24 bits below", fmt(1, 1, 4, 24), data(|sample| wide(sample, 8).to_le_bytes())),
        ("24 bits below a zero", fmt(1, 1, 4, 24), data(|sample| (wide(sample, 8) & 0xff_ffff).to_le_bytes())),
        ("12 bits", fmt(1, 1, 2, 12), data(i16::to_le_bytes)),
        ("64 bits", fmt(1, 1, 8, 64), data(|sample| (i64::from(sample) << 48).to_le_bytes())),
        ("double", fmt(3, 1, 8, 64), data(|sample| (f64::from(sample) / 32768.0).to_le_bytes())),
        ("no block length", fmt(1, 1, 0, 16), data(i16::to_le_bytes)),
        ("stereo", fmt(1, 2, 4, 16), data(|sample| stereo(both([sample + 9, sample - 9])))),
        ("inverted", fmt(1, 2, 4, 16), data(|sample| stereo(both([sample, -(sample / 10 * 9)])))),
    ] {
        assert_eq!(read(&riff(&[&format, &sound])).as_deref(), Ok(&SOUND[..]), "{name}");
    }
}

#[test]
fn every_layout_of_the_chunks_gives_the_same_sound() {
    let (format, sound) = (fmt(1, 1, 2, 16), data(i16::to_le_bytes));
    let (list, odd) = (chunk(b"LIST", &[b'x'; 5000]), chunk(b"bext", b"odd"));
    let sizes = chunk(b"ds64", &[0, 10, 5].map(u64::to_le_bytes).concat());
    let big_format = b"RIFX\0\0\0\0WAVEfmt \0\0\0\x10\0\x01\0\x01\0\0\x3e\x80\0\0\x7d\0\0\x02\0\x10data\0\0\0\x0a";
    for (name, file) in [
        ("chunks around", riff(&[&list, &format, &odd, b"\0", &sound, &list])),
        ("no padding", riff(&[&odd, &format, &sound])),
        ("format last", riff(&[&sound, &format])),
        ("a tag behind", [&riff(&[&format, &sound])[..], b"ID3\x04", &[0; 5000]].concat()),
        ("padding behind", [&riff(&[&format, &sound])[..], &[0; 400]].concat()),
        ("half a sample", riff(&[&format, b"data\xff\xff\xff\x7f", &sound[8..], b"\x01"])),
        (
            "RF64",
            [&b"RF64\xff\xff\xff\xffWAVE"[..], &sizes, &format, b"data\xff\xff\xff\xff", &sound[8..], &list].concat(),
        ),
        ("RIFX", [&big_format[..], &SOUND.map(i16::to_be_bytes).concat()].concat()),
    ] {
        assert_eq!(read(&file).as_deref(), Ok(&SOUND[..]), "{name}");
    }
    assert_eq!(read(&riff(&[&format, &chunk(b"data", b""), &list])), Ok(vec![]));
    let stopped = [&riff(&[&format, &sound])[..], &sound[8..].repeat(1000)].concat();
    assert_eq!(read(&stopped), Ok(SOUND.repeat(1001)));
}

#[test]
fn adpcm_is_decoded_up_to_a_block_that_is_cut_short() {
    // From 100 with a step of 7, the codes 4 and 12 add 7, then take away 10.
    let ima = riff(&[&fmt(0x11, 1, 12, 4), &chunk(b"data", b"\x64\0\0\0\xc4\0\0\0")]);
    assert_eq!(read(&ima).unwrap()[..3], [100, 107, 97]);
    // Each sample is the one before, with the code times a step of 16.
    let format = chunk(b"fmt ", &[&fmt(2, 1, 20, 4)[8..], b"\x08\0\x1c\0\x01\0\0\x01\0\0"].concat());
    let ms = riff(&[&format, &chunk(b"data", b"\0\x10\0\x64\0\x32\0\x1e")]);
    assert_eq!(read(&ms), Ok(vec![50, 100, 116, 84]));
}

#[test]
fn a_file_past_the_limit_is_refused_without_being_read() {
    /// A header, and 2 GB behind it that cannot be read.
    struct Endless(Cursor<Bytes>);
    impl Read for Endless {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            assert!(self.0.position() < 100 || self.0.position() == 2 << 30, "its sound is read");
            self.0.read(buffer)
        }
    }
    impl Seek for Endless {
        fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
            self.0.seek(if to == SeekFrom::End(0) { SeekFrom::Start(2 << 30) } else { to })
        }
    }
    assert_eq!(read_from(Endless(Cursor::new([&write(&[])[..], &[1; 200]].concat().into()))), Err(WavError::TooLong));
}

#[test]
fn no_change_to_a_header_makes_it_panic() {
    let mut random = fastrand::Rng::with_seed(1);
    for (tag, bits) in [(1, 8), (1, 24), (2, 4), (3, 32), (0x11, 4)].repeat(300) {
        let sound: Vec<u8> = (0..100).map(|_| random.u8(..)).collect();
        let mut file = riff(&[&fmt(tag, random.u16(1..4), random.u16(..40), bits), &chunk(b"data", &sound)]);
        // The rate is left alone, as each one costs a filter.
        file[[random.usize(..24), random.usize(28..44)][random.usize(..2)]] = random.u8(..20);
        assert!(read(&file).map_or(0, |sound| sound.len()) <= 2 * file.len());
    }
}

#[test]
#[ignore = "needs sox"]
fn what_sox_writes_is_read_as_sox_reads_it() {
    let folder = tempfile::tempdir().unwrap();
    let sox = |line: &str| {
        let output = std::process::Command::new("sox").args(line.split(' ')).current_dir(&folder).output().unwrap();
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    };
    let speech = &crate::audio::speech::voice(0).sound()[..RATE as usize];
    std::fs::write(folder.path().join("in.wav"), write(speech)).unwrap();
    let codings = ["-b 8", "-b 24", "-b 32", "-B -b 16", "-e float -b 32", "-e float -b 64", "-e a-law", "-e mu-law"];
    let codings = codings
        .into_iter()
        .chain(["-e ima-adpcm", "-e ms-adpcm"])
        .flat_map(|coding| [1, 2].map(|c| format!("{coding} -c {c}")));
    let rates = [8_000, 11_025, 22_050, 44_100, 48_000, 96_000, 192_000].map(|rate| format!("-r {rate} -c 6"));
    for (options, is_resampled) in codings.map(|coding| (coding, false)).chain(rates.map(|rate| (rate, true))) {
        // The effect hides the length, so that the header which goes down the pipe is unfinished.
        let piped = sox(&format!("-D in.wav {options} -t wav - lowpass 2000 lowpass 2000 silence 0"));
        sox(&format!("-D in.wav {options} out.wav lowpass 2000 lowpass 2000"));
        let theirs = read(&sox("-D out.wav -e signed -b 16 -c 1 -r 16000 -L -t wav -")).unwrap();
        for file in [std::fs::read(folder.path().join("out.wav")).unwrap(), piped] {
            let ours = read(&file).unwrap();
            assert!(ours.len().abs_diff(theirs.len()) <= 1, "{options}: {} and {}", ours.len(), theirs.len());
            let difference: Vec<i16> = ours.iter().zip(&theirs).map(|(ours, theirs)| ours - theirs).collect();
            let most = if is_resampled { rms(&theirs) / 100.0 } else { 1.0 };
            assert!(rms(&difference) <= most, "{options}: {} in {}", rms(&difference), rms(&theirs));
        }
    }
}
