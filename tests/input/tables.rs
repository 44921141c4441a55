//! Tables of runs in the ways that people save them.

use cutfit::{ReadOptions, Table};
use serde_json::json;

use crate::common::{Lab, codes};
use crate::{each, gzip, inspect, table, utf16};

const HEADER: &str = "tool,n [rpm],f [mm/rev],Ra [µm]\n";
const ROWS: &str = "A,900,0.1,1.25\nA,1400,0.125,\nB,900,0.2,3.125\nB,1400,0.25,2\n";

fn read(text: &str) -> cutfit::Result<Table> {
    Table::read(Lab::new().write("runs.csv", text).path("runs.csv"), &ReadOptions::default())
}

#[test]
fn the_library_gives_the_numbers() {
    let runs = read(&format!("{HEADER}{ROWS}")).unwrap();
    assert_eq!(runs.names(), ["tool", "n", "f", "Ra"]);
    assert_eq!(runs.numbers("ra").unwrap(), [Some(1.25), None, Some(3.125), Some(2.0)]);
    let error = read(&format!("Title\n\n{HEADER}{}", ROWS.replace("0.2,", "o.2,"))).unwrap().numbers("f").unwrap_err();
    assert_eq!((error.line(), error.cause()), (Some(6), "`o.2` is not a number"));
}

#[test]
fn every_ordinary_spelling_gives_the_same_table() {
    let clean = format!("{HEADER}{ROWS}");
    let spellings: Vec<(&str, Vec<u8>)> = vec![
        ("mark", format!("\u{feff}{}", clean.replace('\n', "\r\n")).into()),
        ("utf-16", utf16(&format!("\u{feff}{}", clean.replace(',', "\t")))),
        ("windows-1252", encoding_rs::WINDOWS_1252.encode(&clean).0.into()),
        ("dos", clean.replace('µ', "\u{1}").bytes().map(|byte| if byte == 1 { 0xe6 } else { byte }).collect()),
        ("encoded twice", clean.replace('µ', "Âµ").into()),
        ("gzip", gzip(&clean)),
        ("old mac", clean.replace('\n', "\r").into()),
        ("decimal comma", clean.replace(',', ";").replace('.', ",").into()),
        ("spaces", clean.replace(",\n", ",NA\n").replace(',', "  ").into()),
        ("padded", clean.replace(',', " , ").into()),
        ("trailing separator", clean.replace('\n', ",\n").into()),
        ("title and footer", format!("Trial 7, dry,,\nDepth,2,,\n,,,\n{clean}\n,,,\nMeasured with a stylus\n").into()),
        ("comments", format!("# synthetic\n# {HEADER}# first tool\n{ROWS}").into()),
        ("groups above", format!(",Conditions,,Results\n{clean}").into()),
        ("units row", format!("tool,n,f,Ra\n-,rpm,[mm/rev],µm\n{ROWS}").into()),
        ("units in cells", "tool,n,f,Ra\nA,900 rpm,0.1 mm/rev,1.25µm\nA,1400 rpm,0.125 mm/rev,\nB,900 rpm,0.2 mm/rev,3.125µm\nB,1400 rpm,0.25 mm/rev,2µm\n".into()),
        ("joined", format!("{HEADER}{}", ROWS.replacen("B,", &format!("\u{feff}{HEADER}B,"), 1)).into()),
        ("markdown", format!("{HEADER}---,---,---,---\n{ROWS}").lines().map(|line| format!("| {} |\n", line.replace(',', " | "))).collect::<String>().into()),
        ("typeset", clean.replace("1400", "1\u{a0}400").replace("900", "９００").into()),
    ];
    let expected = table(&clean);
    assert_eq!(each(&expected, "mean"), json!([null, 1150.0, 0.675 / 4.0, 2.125]));
    for (name, bytes) in spellings {
        let found = table(bytes);
        assert_eq!((&found["columns"], &found["warnings"]), (&expected["columns"], &json!([])), "{name}");
    }
}

#[test]
fn standard_input_is_a_table_with_its_checksum() {
    let found = Lab::new().piped(&["inspect", "-", "--json"], b"v,f\n1,2\n").ok().json();
    // From `sha256sum`.
    assert_eq!(
        (&found["file"], &found["sha256"]),
        (&json!("standard input"), &json!("ef3c62dd759593a9682d47c08579deafca5f29ac8692cb95d90c08e9557cfa2e"))
    );
}

#[test]
fn a_mark_that_may_group_thousands_is_never_guessed_in_silence() {
    let doubtful = "n;F\n900;1,250\n1400;2,500\n";
    assert!(read(doubtful).unwrap().numbers("F").unwrap_err().remedy().contains("decimal"));
    assert!(read("n;F\n900;1.250\n1400;980\n").unwrap().numbers("F").is_err());
    assert!(read("f\tF\n0.25\t1\n1,250\t2\n").unwrap().numbers("f").is_err());
    assert_eq!(each(&inspect(doubtful, "--as table --decimal comma").ok().json(), "max"), json!([1400.0, 2.5]));
    assert_eq!(each(&inspect(doubtful, "--as table --decimal point").ok().json(), "max"), json!([1400.0, 2500.0]));
    let grouped = table("n;f;F\n900;0,1;1.234,5\n1.400;0,2;980\n");
    assert_eq!((each(&grouped, "max"), codes(&grouped)), (json!([1400.0, 0.2, 1234.5]), vec!["assumed"]));
}

#[test]
fn rows_that_are_no_runs_are_left_out_with_a_warning() {
    let found = table(format!("{HEADER}{ROWS}# C,900,0.3,9\nMean,1150,0.17,2.1\n"));
    assert_eq!((&found["rows"], codes(&found)), (&json!(4), vec!["dropped-rows"]));
    assert_eq!(table("#,v,F\n#1,100,5\n#2,200,6\n")["rows"], 2);
    assert_eq!(table("level,v,F\nmin,100,5\nmid,150,6\nmax,200,7\n")["rows"], 3);
}

#[test]
fn rows_that_do_not_fit_the_header_are_never_shifted_in_silence() {
    inspect(format!("{HEADER}{ROWS}C,900,0,3,4.5\n"), "--as table").fails(1, &["line 6", "5 fields", "4 columns"]);
    assert_eq!(codes(&table(format!("{HEADER}{ROWS}C,9000.3,4.5\n"))), ["missing-values"]);
    inspect(format!("{HEADER}{ROWS}tool,f [mm/rev],n [rpm],Ra [µm]\nC,0.1,900,1\n"), "--as table")
        .fails(1, &["line 6", "differs"]);
    assert_eq!(read("v,d\n1,2 mm\n2,3 in\n").unwrap().numbers("d").unwrap_err().line(), Some(2));
}

#[test]
fn headers_may_be_absent_or_short_of_the_row_numbers() {
    assert_eq!(each(&table(ROWS), "name"), json!(["c1", "c2", "c3", "c4"]));
    assert_eq!(each(&table("\"v\" \"F\"\n\"1\" 100 5\n\"2\" 200 6\n"), "name"), json!(["c1", "v", "F"]));
    assert_eq!(each(&table("Speed,Feed,Force\nv,f,F\n100,0.1,5\n"), "name"), json!(["v", "f", "F"]));
}

#[test]
fn text_keeps_its_quotes_and_loses_only_the_guard() {
    let found = table("file,note,empty,v\n'-a.csv,\"dry, \"\"new\"\"\nedge\",,1\n'b.csv,1/2\" drill,,2\n");
    assert_eq!(each(&found, "labels"), json!([["-a.csv", "'b.csv"], ["dry, \"new\"\nedge", "1/2\" drill"], [], []]));
}

#[test]
fn a_code_page_is_guessed_aloud_or_given() {
    let text = "Скорость резания,Подача\n100,0.1\n";
    let bytes = encoding_rs::WINDOWS_1251.encode(text).0;
    let guessed = table(&bytes);
    assert_eq!((each(&guessed, "name"), codes(&guessed)), (json!(["Скорость резания", "Подача"]), vec!["assumed"]));
    assert!(codes(&inspect(&bytes, "--encoding cp1251").ok().json()).is_empty());
    inspect(&bytes, "--encoding klingon").fails(2, &["klingon"]);
}
