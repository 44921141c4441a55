//! The fast parsers against the standard library and against the line-by-line parser.

use proptest::prelude::*;

use super::decoded::Decoded;
use super::layout::Layout;
use super::rows::{RowRules, Rows};
use crate::ReadOptions;
use crate::input::simd::Vectors;
use crate::input::source::Opened;
use crate::input::tests::config;

/// The rules for a log that starts with `opening`, of these channels.
fn rules(opening: &str, chosen: &[usize]) -> RowRules {
    let options = ReadOptions::default();
    let text = Decoded::new(Opened::of_reader(opening.as_bytes()).unwrap(), &options).unwrap();
    let layout = Layout::find(&text, &options).unwrap();
    let mut columns = super::columns::Columns::of(&layout, &options).unwrap();
    let wanted: Vec<usize> = chosen.iter().map(|&offer| columns.roles.positions[offer]).collect();
    let timing = super::timing::settle(&mut columns, &wanted, &options).unwrap();
    RowRules::new(&layout, &columns, &wanted, &timing)
}

/// The rows of `lines` by each parser. They follow a line that is not parsed, as in a piece of a file.
fn by_each_parser(rules: &mut RowRules, lines: &str) -> Vec<Rows> {
    let before = "-123456789012345678901.123456789012345678901\n";
    let parse = |vectors| {
        rules.vectors = vectors;
        let mut rows = Rows::default();
        rows.clear(rules.wanted.len());
        rules.parse(format!("{before}{lines}").as_bytes(), before.len(), &mut rows);
        rows
    };
    Vectors::all().into_iter().map(Some).chain([None]).map(parse).collect()
}

fn bits(numbers: &[f64]) -> Vec<u64> {
    numbers.iter().map(|number| number.to_bits()).collect()
}

/// A column of numbers in one style, as a program would write it.
fn column() -> impl Strategy<Value = Vec<String>> {
    let styles = [
        r"-?[0-9]{1,7}\.[0-9]{1,7}",
        r"-?[0-9]{1,17}",
        r"-?[0-9]{0,12}\.[0-9]{3}",
        r"-?[0-9]{0,9}\.[0-9]{1,10}",
        r"[-+]?[0-9]\.[0-9]{1,14}[eE][-+][01][0-9]",
        r"-?[0-9]{1,16}e[-+][0-9]",
        r"9[0-9]{15}e[-+][0-9]",
        r"-?[0-9]\.[0-9]{4}E[-+]0[0-3][0-9]",
        r" {1,4}[-+]?[0-9]{1,5}\.[0-9]{3}",
        r#""-?[0-9]{1,5}\.[0-9]{1,6}(e-0[0-9])?""#,
        r"-?[0-9]{1,22}\.?[0-9]{0,22}(e-?[0-9]{1,2})?",
        r"9007199254740[0-9]{3}",
        r"-?[0-9]{1,5}\.[0-9]{12,18}",
        r"-?0\.0{0,4}[0-9]{15,19}",
        r"-?[0-9]{16,24}",
        r" {0,3}[-+]?[0-9]\.[0-9]{15,18}e[-+]0[0-9]",
        r#""-?[0-9]{1,3}\.[0-9]{14,17}""#,
        // Halfway between two doubles, and just to either side.
        r"4503599627370[5-9][0-9]{2}\.(5|50{1,5}1|49{1,6})",
        r"1125899906842[7-9][0-9]{2}\.(125|375|1250{1,3}1|3749{1,4})",
    ];
    prop::sample::select(styles.to_vec()).prop_flat_map(|style| prop::collection::vec(style, 1..70))
}

/// Mostly numbers, and now and then something that is nearly one.
fn field() -> impl Strategy<Value = String> {
    prop_oneof![
        60 => r"-?[0-9]{1,4}\.[0-9]{2}",
        3 => r"[-+. 0-9eE]{0,6}",
        1 => r"[-0-9]{0,2}\.[-. 0-9]{2}",
        4 => r"[-+]?[0-9]{1,4}\.[0-9]{13,16}",
        1 => r"[-+. 0-9]{0,3}[0-9]{7}[-.0-9]?[0-9]{8}[-. 0-9]{0,3}",
        1 => r"(NaN|#N/A|OVER|x|#|9\.9E\+37|1\.5e-03|é|\r)",
    ]
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn every_parser_equals_the_standard_library_bit_for_bit(fields in column(), comma: bool, returns: bool) {
        let expected: Vec<f64> = fields.iter().map(|field| field.trim_matches([' ', '"']).parse().unwrap()).collect();
        let spelt = |text: String| if comma { text.replace('.', ",") } else { text };
        let end = if returns { "\r\n" } else { "\n" };
        let lines: String = fields.iter().map(|field| format!("{field};{field}{end}")).collect();
        for rows in by_each_parser(&mut rules(&spelt("a;b\n0.5;0.25\n".into()), &[0, 1]), &spelt(lines)) {
            prop_assert_eq!(bits(&rows.channels[0]), bits(&expected));
            prop_assert_eq!(bits(&rows.channels[1]), bits(&expected));
        }
    }
}

/// Mostly in one minute, and now and then in another minute, on another day or in another form.
fn stamp() -> impl Strategy<Value = [String; 2]> {
    let date = prop_oneof![20 => "01\\.03\\.2024", 1 => "0[23]\\.03\\.202[45]"];
    let clock = prop_oneof![
        20 => r"10:15:[0-5][0-9](\.[0-9]{1,9})?",
        1 => r"1[01]:1[56](:[0-6]?[0-9])?([.:][0-9]{0,11})?( PM|Z|\+01:00|x)?",
    ];
    (date, clock).prop_map(<[String; 2]>::from)
}

fn assert_batches_give_what_single_lines_give(mut rules: RowRules, text: &str) {
    let mut expected = Rows::default();
    expected.clear(rules.wanted.len());
    text.split_inclusive('\n').for_each(|line| rules.parse_line(line.as_bytes(), &mut Vec::new(), &mut expected));
    for rows in by_each_parser(&mut rules, text) {
        assert_eq!((&rows.skipped, &rows.dates.seen), (&expected.skipped, &expected.dates.seen));
        assert_eq!(bits(&rows.times), bits(&expected.times));
        assert_eq!(bits(&rows.channels.concat()), bits(&expected.channels.concat()));
    }
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn stamps_in_batches_give_what_single_lines_give(
        stamps in prop::collection::vec(stamp(), 1..40),
        (header, row) in prop::sample::select(vec![
            ("Time,Fz", "D C,1.5\n"),
            ("Time,Fz", "\"D C +02:00\",1.5\n"),
            ("Time,Fz", "C,1.5\n"),
            ("Date,Time,Fz", "D,C,1.5\n"),
            ("Time,Date,Fz", "C,D,1.5\n"),
            ("Fz,Date,Time", "1.5,D,C\r\n"),
        ]),
    ) {
        let line = |date: &str, clock: &str| row.replace('D', date).replace('C', clock);
        let rules = rules(&format!("{header}\n{}", line("01.03.2024", "10:15:00")), &[0]);
        prop_assert!(rules.time.is_some_and(|time| time.seconds.is_none()));
        assert_batches_give_what_single_lines_give(rules, &String::from_iter(stamps.iter().map(|[date, clock]| line(date, clock))));
    }

    #[test]
    fn batches_give_what_single_lines_give(
        lines in prop::collection::vec((prop_oneof![20 => prop::collection::vec(field(), 3), 1 => prop::collection::vec(field(), 0..6)], prop::bool::weighted(0.03)), 1..80),
        separator in prop::sample::select(vec![",", "\t", " ", "   ", ", "]),
        first in prop::sample::select(vec!["time", "Fx"]),
        chosen in prop::sample::select(vec![vec![0], vec![1], vec![1, 0]]),
        end in prop::sample::select(vec!["\n", "\r\n", " \n", " \r\n"]),
    ) {
        let rules = rules(&format!("{first},Fy,Fz\n0.5,1.5,2.5\n").replace(',', separator), &chosen);
        let text: String = lines.iter().map(|(fields, odd)| fields.join(separator) + if *odd { "\n" } else { end }).collect();
        assert_batches_give_what_single_lines_give(rules, &text);
    }
}
