//! Properties of all the readers, and of the blocks that logs become.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::blocks::Series;
use super::log::{Block, LogRequest, block_length};
use super::read::{LogSource, read_log_from, read_table_from};
use super::{ReadOptions, parse_number, read_log};

/// `PROPTEST_CASES` and `PROPTEST_RNG_SEED` make a longer run of other cases.
pub(super) fn config(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok()).unwrap_or(cases);
    let seed = std::env::var("PROPTEST_RNG_SEED").ok().and_then(|seed| seed.parse().ok()).unwrap_or(3);
    Config { cases, rng_seed: RngSeed::Fixed(seed), failure_persistence: None, ..Config::default() }
}

const SEEDS: &[&[u8]] = &[
    b"Time,Fx,Fz\r\ns,N,N\r\n0.0,1.5,-2e-3\r\n0.1,1.5,3\r\n0.2,,4\r\n0.3,2.5,5\r\n0.4,2.5,6\r\n0.5,1,1\r\n0.6,1,1\r\n",
    b"sep=;\nRate:;1000\n\"Stamp\";\"T\"\n\"1/2/24 1:00:00,5 PM\";1,5\n\"1/2/24 1:00:01,5 PM\";1.234\n\"2/2/24 1:00:00+01\";-\n",
    b"LabVIEW Measurement\nDelta_X\t0.5\t1\nY_Unit_Label\tN\tV\nX_Value\ta\tb\tComment\n\t1.0\t2.0\n\t1.5\t2.5\tx\n",
    b"# v [m/min] f\n1 2 mm\n3 4\n5 6\nMean 5\n",
    include_bytes!("../../tests/input/fixtures/groups.tdms"),
    include_bytes!("../../tests/input/fixtures/runs.xls"),
    include_bytes!("../../tests/input/fixtures/runs.ods"),
    include_bytes!("../../tests/input/fixtures/arrays/octave-v6.mat"),
    include_bytes!("../../tests/input/fixtures/arrays/scipy-vectors.mat"),
    include_bytes!("../../tests/input/fixtures/arrays/scipy-campaign.mat"),
    include_bytes!("../../tests/input/fixtures/arrays/v73-struct.mat"),
    include_bytes!("../../tests/input/fixtures/arrays/h5py-records.h5"),
    include_bytes!("../../tests/input/fixtures/arrays/h5py-chunked.h5"),
    b"LabVIEW Measurement\nSeparator\tTab\nSamples\t3\t2\nX0\t0\t1\nDelta_X\t0.5\t2\nY_Unit_Label\tN\tN\nX_Value\ta\tb\n\t1\t2\n\t1\t2\n\t3\t\n\
      ***Start_Special***\n5\n***End_Special***\nDate\t2024/01/01\nTime\t10:00:00\nY_Unit_Label\tkN\tN\nX_Value\ta\tb\n\t1\t2\n",
    b"Time,Fx,Time,Fz\n0,1,0.5,2\n0.1,1,1,2\n0.2,1,1.5,2\n0.3,1,,\n",
    b"A,B,C\n1,2,3\n[Data]\nForce [N],,T\nx,\"y\nz\",\n1,2,T:3 C\n1,2,T:4 F\n1,2,T:5 C\nEnd\n",
    b"No,Date,Time,ms,Load,Unit,Event\n1,1/2/24,10:00:00,0,5,N,\n2,1/2/24,10:00:00,500,5,kN,x\n3,2/2/24,10:00:01,0,,,x\n",
    b"Source,CH1,,0,1\nUnits,V,,1,2\nSample Interval,1,,2,3\n,,,3,4\n,,,4,5\n",
    b"X,CH1,Start,Increment\nSequence,Volt,-2,0.1\n0,1\n1,2\n2,3\n",
    b"10:00:00.0 -> a,b\n10:00:00.1 -> 1,2\n10:00:00.2 -> 1,2\n10:00:00.3 -> 1,2\n",
];
const TOKENS: &[&[u8]] = &[
    b",",
    b";",
    b"\t",
    b" ",
    b"\n",
    b"\n",
    b"\r",
    b"\"",
    b"#",
    b"-",
    b".",
    b":",
    b"1",
    b"0",
    b"2.5",
    b"1,234",
    b"1e400",
    b"t",
    b"Time",
    b"N",
    b"[",
    b"]",
    b"(s)",
    b"10:00:00",
    b"2024-01-01",
    b"\xff\xfe",
    b"\xef\xbb\xbf",
    b"\xc3\xa9",
    b"\xe9",
    b"\0",
    b"X_Value",
    b"rate ",
    b"NaN",
    b"\xff\xff\xff\xff",
    b"TDSm",
    b"\x1f\x8b",
];

/// Any bytes, a jumble of tokens, or a good file with a few of its bytes replaced.
fn bytes() -> impl Strategy<Value = Vec<u8>> {
    let token = || prop_oneof![4 => prop::sample::select(TOKENS).prop_map(<[u8]>::to_vec), 1 => any::<u8>().prop_map(|byte| vec![byte])];
    let edits = prop::collection::vec((any::<prop::sample::Index>(), token(), 0..4_usize), 1..6);
    let damaged = (prop::sample::select(SEEDS), edits).prop_map(|(seed, edits)| {
        let mut bytes = seed.to_vec();
        for (place, token, removed) in edits {
            // Most of a long binary file is numbers, and its structure is near the start.
            let at = place.index(bytes.len().min(if removed < 2 { 400 } else { usize::MAX }));
            // A binary file keeps its length, so that more of it is reached.
            let end = at + if seed.is_ascii() { removed } else { token.len() };
            bytes.splice(at..end.min(bytes.len()), token);
        }
        bytes
    });
    prop_oneof![
        1 => prop::collection::vec(any::<u8>(), 0..200),
        3 => prop::collection::vec(token(), 0..60).prop_map(|tokens| tokens.concat()),
        6 => damaged,
    ]
}

fn options() -> impl Strategy<Value = ReadOptions> {
    let line = || prop::option::weighted(0.1, prop_oneof![0..5_u64, Just(u64::MAX)]);
    let word = |words: &'static [&'static str]| {
        prop::option::weighted(0.1, prop::sample::select(words).prop_map(String::from))
    };
    (
        line(),
        line(),
        word(&["space", "tab", ","]),
        word(&["none", "c2"]),
        word(&["utf-16be", "cp850", "gbk"]),
        prop::option::weighted(0.1, Just(2.0)),
    )
        .prop_map(|(header, skip, separator, time, encoding, rate)| ReadOptions {
            header,
            skip,
            separator,
            time,
            encoding,
            rate,
            ..ReadOptions::default()
        })
}

proptest! {
    #![proptest_config(config(3000))]

    #[test]
    fn no_bytes_make_a_reader_panic(bytes in bytes(), options in options(), absent: bool) {
        let channels = if absent { vec!["Fz".into()] } else { Vec::new() };
        let request = LogRequest { channels, allow_absent: true, window: Some((0.1, 0.3)), ..LogRequest::default() };
        match read_log_from(LogSource::Bytes(&bytes), "log", &options, &request, &|_| ()) {
            Ok(log) => {
                prop_assert!(log.starts.is_sorted() && log.end.is_finite());
                prop_assert_eq!(log.starts.len() as u64, log.samples.div_ceil(log.block_length));
                for channel in &log.channels {
                    prop_assert_eq!(channel.blocks.len(), log.starts.len());
                    prop_assert!(channel.blocks.iter().all(|block| block.sum_of_squares.is_finite()));
                }
            }
            Err(error) => prop_assert!(error.file().is_some() || error.is_usage()),
        }
        match read_table_from(bytes, "table", &options) {
            Ok(table) => prop_assert!(table.columns.iter().all(|column| column.cells.len() == table.rows())),
            Err(error) => prop_assert!(error.file().is_some() || error.is_usage()),
        }
    }

    #[test]
    fn a_double_is_read_back_from_any_of_its_spellings(bits: u64, digits in 0..20_usize) {
        let number = f64::from_bits(bits);
        for text in [format!("{number}"), format!("{number:.digits$e}"), format!("{:.digits$}", number % 1e6)] {
            let expected = text.parse().ok().filter(|number: &f64| number.is_finite()).map(f64::to_bits);
            prop_assert_eq!(parse_number(&text).map(f64::to_bits), expected);
            prop_assert_eq!(parse_number(&text.replace('.', ",")).map(f64::to_bits), expected);
        }
    }
}

proptest! {
    #![proptest_config(config(24))]

    #[test]
    fn blocks_hold_their_rows_however_the_rows_arrive(rows in prop_oneof![1..3000_usize, 16_380..16_390_usize, 32_765..32_772_usize, 60_000..280_000_usize], piece in 1..5000_usize) {
        // Eighths add exactly in any order; thirds do not.
        let sample = |row: usize, parts: f64| if row % 1009 == 5 { f64::NAN } else { (row * 7919 % 13) as f64 / parts - 0.5 };
        let blocks = |parts: f64, piece: usize| {
            let (samples, mut series): (Vec<f64>, _) = ((0..rows).map(|row| sample(row, parts)).collect(), Series::new(None, 0));
            samples.chunks(piece).for_each(|samples| series.push(samples));
            (series.finish(rows as u64), samples)
        };
        let (found, samples) = blocks(8.0, piece);
        prop_assert_eq!(found, samples.chunks(block_length(rows as u64, 0) as usize).map(Block::of).collect::<Vec<_>>());
        prop_assert_eq!(blocks(3.0, piece).0, blocks(3.0, rows).0);
    }
}

#[test]
fn a_window_holds_exactly_its_rows() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(
        &file,
        "t,F\n".to_string() + &(0..100_000).map(|row| format!("{row}e-3,{row}\n")).collect::<String>(),
    )
    .unwrap();
    let request = LogRequest { window: Some((0.7, 70.3)), ..LogRequest::default() };
    for rate in [None, Some(1000.0)] {
        let log = read_log(file.path(), &ReadOptions { rate, ..ReadOptions::default() }, &request, &|_| ()).unwrap();
        let window = log.channels[0].window.unwrap();
        assert_eq!((window.count, window.min, window.max), (69_601, 700.0, 70_300.0));
        assert_eq!(log.starts[3], (3 * log.block_length) as f64 / 1000.0);
    }
}
