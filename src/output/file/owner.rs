//! Whether a file that is in an output's way is a result of cutfit's, or may be someone's measurements.
//!
//! A result is known by its content, so those of earlier releases and those that were moved are known too.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use sha2::{Digest, Sha256};

use crate::input::parse_number;

/// The run sheet and the report of a results folder.
pub(crate) const RUNS: &str = "runs.csv";
pub(crate) const REPORT: &str = "report.html";

/// Every result shows what it is within this much of its start or its end.
const SAMPLE_BYTES: u64 = 256 << 10;
/// Fewer numbers than this are a note, and not even one run.
const LEAST_NUMBERS: usize = 3;
/// The name of the `meta` element of a report that holds its [`voucher`].
pub(crate) const VOUCHER: &str = "cutfit-runs";

/// The start of each JSON result, without its spaces: a law, milling coefficients, several laws, cuts, and an optimum.
const JSON_STARTS: [&str; 6] = [
    r#"{"format":"cutfit-model""#,
    r#"{"format":"cutfit-milling""#,
    r#"{"fits":{"#,
    r#"{"cuts":["#,
    r#"{"status":"optimal","point""#,
    r#"{"status":"infeasible","point""#,
];
/// Neighbours in the header of each table that only cutfit writes: coefficients, the front, and the thermal models.
const COLUMNS: [&str; 5] = [
    "time a piece [min],cost of a piece,",
    "term,name,unit,group,value,",
    "rake_flux [MW/m²],flank_flux [MW/m²],",
    "R1,R2,shear_energy [MPa],",
    "speed_group,temperature_group,",
];

/// What a report holds to vouch for the run sheet beside it, which nothing else tells from a typed one.
pub(crate) fn voucher(runs: &[u8]) -> String {
    // Git may change the ends of lines.
    sha256(&Vec::from_iter(runs.iter().copied().filter(|&byte| byte != b'\r')))
}

fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Whether replacing this file could lose what cannot be made again.
pub(super) fn may_be_measurements(path: &Path) -> bool {
    if !path.is_file() {
        return false;
    }
    let Some(head) = sample(path, false) else { return true };
    let is_binary = head.iter().any(|&byte| byte < b'\t');
    let text = String::from_utf8_lossy(&head);
    let is_own = if is_binary { is_own_binary(path, &head) } else { is_own_text(&text) || is_vouched_for(path) };
    !is_own && (is_binary || head.len() as u64 == SAMPLE_BYTES || holds_numbers(&text))
}

/// Whether a folder has no report, but has a law of the same study that was not fitted to its run sheet.
pub(super) fn lost_its_report(folder: &Path, results: &[&str]) -> bool {
    let Ok(runs) = std::fs::read(folder.join(RUNS)) else { return false };
    let hash = sha256(&runs);
    let is_other_law = |name: &&str| {
        let law = std::fs::read_to_string(folder.join(name)).unwrap_or_default();
        [crate::law::FORMAT, crate::milling::FORMAT].iter().any(|it| law.contains(it)) && !law.contains(&hash)
    };
    !folder.join(REPORT).is_file() && results.iter().filter(|name| name.ends_with(".json")).any(is_other_law)
}

fn sample(path: &Path, of_end: bool) -> Option<Vec<u8>> {
    let (mut file, mut bytes) = (File::open(path).ok()?, Vec::new());
    if of_end {
        file.seek(SeekFrom::Start(file.metadata().ok()?.len().saturating_sub(SAMPLE_BYTES))).ok()?;
    }
    file.take(SAMPLE_BYTES).read_to_end(&mut bytes).ok().map(|_| bytes)
}

fn holds_numbers(text: &str) -> bool {
    let fields = text.split(|letter: char| letter.is_whitespace() || ",;|\"[]<>}".contains(letter));
    let is_number = |field: &&str| parse_number(field.trim_end_matches(char::is_alphabetic)).is_some();
    fields.filter(is_number).nth(LEAST_NUMBERS - 1).is_some()
}

fn is_own_text(text: &str) -> bool {
    let start: String =
        text.chars().filter(|letter| !letter.is_whitespace() && *letter != '\u{feff}').take(40).collect();
    let header = text.lines().next().unwrap_or_default();
    JSON_STARTS.iter().any(|known| start.starts_with(known))
        || start.starts_with("<svg")
        || is_report(text)
        || text.lines().take(3).any(|line| line.contains("exported by cutfit"))
        || COLUMNS.iter().any(|known| header.contains(known))
        || header.ends_with(",binds")
        || is_table_of_cuts(header)
}

fn is_report(text: &str) -> bool {
    text.starts_with("<!DOCTYPE html>") && (text.contains(VOUCHER) || text.contains("default-src 'none'; style-src"))
}

/// As `reduce` wrote it. With a column that its owner has added, such as the feed, it is the owner's.
fn is_table_of_cuts(header: &str) -> bool {
    let mut reader = csv::Reader::from_reader(header.as_bytes());
    let names: Vec<&str> = reader.headers().into_iter().flatten().collect();
    let ["file", "cut", "start_s", "end_s", channels @ .., "warnings"] = &names[..] else { return false };
    channels.chunks(2).all(|pair| pair.get(1).is_some_and(|error| error.contains("_se")))
}

/// A report of the first release has no voucher, and vouches for whatever run sheet is beside it.
fn is_vouched_for(path: &Path) -> bool {
    let report = || sample(&path.with_file_name(REPORT), false).map(|it| String::from_utf8_lossy(&it).into_owned());
    let vouches = |page: String| {
        is_report(&page)
            && (!page.contains(VOUCHER) || std::fs::read(path).is_ok_and(|runs| page.contains(&voucher(&runs))))
    };
    path.ends_with(RUNS) && report().is_some_and(vouches)
}

fn is_own_binary(path: &Path, head: &[u8]) -> bool {
    if head.starts_with(b"PAR1") || head.starts_with(b"ARROW1") {
        // Both formats end with the columns' names.
        let end = sample(path, true).unwrap_or_default();
        return ["start_s", "end_s", "warnings"]
            .iter()
            .all(|name| memchr::memmem::find(&end, name.as_bytes()).is_some());
    }
    head.starts_with(b"\x89PNG") || is_exported_workbook(path).unwrap_or(false)
}

/// With a sheet that its owner has added, it is the owner's.
fn is_exported_workbook(path: &Path) -> Option<bool> {
    let (mut archive, mut index) = (zip::ZipArchive::new(File::open(path).ok()?).ok()?, String::new());
    archive.by_name("xl/workbook.xml").ok()?.take(SAMPLE_BYTES).read_to_string(&mut index).ok()?;
    let sheets: Vec<_> = index.split("<sheet name=\"").skip(1).filter_map(|rest| rest.split('"').next()).collect();
    Some(matches!(sheets[..], ["Calculator", "Law"] | ["Calculator", "Law", "Margins"]))
}
