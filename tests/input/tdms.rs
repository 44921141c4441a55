//! TDMS files: one that npTDMS wrote (`fixtures/make.py`), and layouts that it cannot write.

use serde_json::json;

use crate::common::{codes, near};
use crate::{each, fixture, inspect, log};

#[test]
fn groups_scales_and_both_kinds_of_time() {
    let force = log(fixture("groups.tdms"));
    assert_eq!((&force["group"], codes(&force)), (&json!("Force"), vec!["assumed"]));
    assert_eq!((each(&force, "mean"), each(&force, "unit")), (json!([19.5, 10.0 - 0.5 * 19.5]), json!(["N", "N"])));
    near(&force["end_s"], 2.039, 1e-12);
    let heat = inspect(fixture("groups.tdms"), "--tdms-group 2").ok().json();
    assert_eq!(
        (&heat["group"], each(&heat, "name"), each(&heat, "mean")),
        (&json!("Tool's heat"), json!(["Tip"]), json!([18.0]))
    );
    near(&heat["end_s"], 9.0, 1e-6);
    inspect(fixture("groups.tdms"), "--tdms-group Forse").fails(1, &["Did you mean `Force`"]);
    inspect(fixture("groups.tdms"), "--as table").fails(1, &["TDMS log"]);
}

/// Writes the numbers and texts of a segment in one byte order.
struct Writer {
    bytes: Vec<u8>,
    big_endian: bool,
}

impl Writer {
    fn put<const N: usize>(&mut self, mut little: [u8; N]) -> &mut Self {
        if self.big_endian {
            little.reverse();
        }
        self.bytes.extend(little);
        self
    }

    fn words(&mut self, words: &[u32]) -> &mut Self {
        words.iter().fold(self, |writer, word| writer.put(word.to_le_bytes()))
    }

    fn text(&mut self, text: &str) -> &mut Self {
        self.words(&[text.len() as u32]).bytes.extend(text.bytes());
        self
    }

    fn number(&mut self, name: &str, value: f64) -> &mut Self {
        self.text(name).words(&[10]).put(value.to_le_bytes())
    }
}

/// A segment of 16-bit samples. `flags` is its table of contents.
fn segment(flags: u32, metadata: impl Fn(&mut Writer), samples: &[i16]) -> Vec<u8> {
    let writer = |bytes| Writer { bytes, big_endian: flags & 1 << 6 != 0 };
    let mut body = writer(Vec::new());
    metadata(&mut body);
    let offset = body.bytes.len() as u64;
    samples.iter().fold(&mut body, |body, sample| body.put(sample.to_le_bytes()));
    let mut lead_in = writer([*b"TDSm", flags.to_le_bytes()].concat());
    lead_in.words(&[4713]).put((body.bytes.len() as u64).to_le_bytes()).put(offset.to_le_bytes());
    [lead_in.bytes, body.bytes].concat()
}

fn two_channels(writer: &mut Writer) {
    writer.words(&[2]);
    for path in ["/'g'/'a'", "/'g'/'b'"] {
        writer.text(path).words(&[20, 2, 1]).put(2_u64.to_le_bytes()).words(&[1]).number("wf_increment", 0.5);
    }
}

#[test]
fn interleaved_big_endian_and_repeated_chunks() {
    for order in [0, 1 << 6] {
        let by_turns = log([
            segment(0b10_1110 | order, two_channels, &[1, -10, 2, -20]),
            segment(0b10_1000 | order, |_| (), &[3, -30]),
        ]
        .concat());
        assert_eq!((each(&by_turns, "mean"), &by_turns["end_s"]), (json!([2.0, -20.0]), &json!(1.0)));
        let chunks = log(segment(0b1110 | order, two_channels, &[1, 2, -10, -20, 3, 4, -30, -40]));
        assert_eq!(each(&chunks, "mean"), json!([2.5, -25.0]));
    }
}

#[test]
fn a_file_that_stops_short_is_read_as_far_as_it_goes() {
    let whole = segment(0b1110, two_channels, &[1, 2, -10, -20, 3, 4, -30, -40]);
    let found = log(&whole[..whole.len() - 3]);
    assert_eq!((each(&found, "mean"), codes(&found)), (json!([2.5, -15.0]), vec!["dropped-rows", "missing-values"]));
    inspect(&whole[..40], "").fails(1, &["data.txt", "damaged"]);
}

#[test]
fn a_later_segment_has_its_own_step_and_start() {
    let part = |step: f64, offset: f64| {
        let metadata = |writer: &mut Writer| {
            writer.words(&[1]).text("/'g'/'a'").words(&[20, 2, 1]).put(4_u64.to_le_bytes()).words(&[3]);
            writer.number("wf_increment", step).number("wf_start_offset", offset);
            writer.text("wf_xunit_string").words(&[0x20]).text("ms");
        };
        segment(0b1110, metadata, &[1, 2, 3, 4])
    };
    for (step, offset, end) in [(100.0, 0.0, 0.7), (200.0, 0.0, 1.0), (100.0, 600.0, 0.9)] {
        near(&log([part(100.0, 0.0), part(step, offset)].concat())["end_s"], end, 1e-12);
    }
}

#[test]
fn daqmx_counts_are_scaled_or_refused() {
    let file = |scale: &str| {
        let metadata = |writer: &mut Writer| {
            writer.words(&[2]);
            for (path, offset) in [("/'g'/'a'", 0), ("/'g'/'b'", 2)] {
                writer
                    .text(path)
                    .words(&[0x1269, u32::MAX, 1])
                    .put(2_u64.to_le_bytes())
                    .words(&[1, 3, 0, offset, 0, 0, 1, 4]);
                writer.words(&[7]).text("NI_Scale[1]_Scale_Type").words(&[0x20]).text(scale);
                writer.number("NI_Number_Of_Scales", 2.0).number("NI_Scale[1]_Polynomial_Input_Source", 0.0);
                writer.number("NI_Scale[1]_Polynomial_Coefficients_Size", 3.0);
                for (term, value) in [1.0, 0.5, 0.25].into_iter().enumerate() {
                    writer.number(&format!("NI_Scale[1]_Polynomial_Coefficients[{term}]"), value);
                }
            }
        };
        segment(0b1010_1110, metadata, &[2, -2, 4, -4])
    };
    let found = log(file("Polynomial"));
    assert_eq!((each(&found, "min"), each(&found, "max")), (json!([3.0, 1.0]), json!([7.0, 3.0])));
    inspect(file("Strain"), "").fails(1, &["column a", "Strain"]);
}
