//! The numbers in a folder's names, read together in one convention.
//!
//! `ap1_5` is 1.5 beside `f0_1`, and `ap1_2` is a repeat of 1 beside `f0.1`. A leading zero proves a decimal mark,
//! since no condition is zero. A value that the folder leaves in doubt is never cut short: its whole field is unread.

use std::collections::BTreeSet;

use crate::units::Quantity;

/// Marks that are decimal unless the folder shows another.
const FIRM: &str = ".,pP";
/// Marks that part the words of a name too.
const WEAK: &str = "_-";
/// As many digits as these after a weak mark are a date, a time or a serial number.
const SERIAL_DIGITS: usize = 4;
/// A speed or a diameter as large as this is not set to tenths in 1, 2, 3 order.
const LARGE: f64 = 20.0;

fn is_digit(letter: char) -> bool {
    letter.is_ascii_digit()
}

pub(super) fn is_weak(mark: char) -> bool {
    WEAK.contains(mark)
}

pub(super) fn is_mark(letter: char) -> bool {
    is_weak(letter) || FIRM.contains(letter)
}

/// The lengths of the starts of `text` that are groups of digits with one mark between each two, shortest first.
pub(super) fn chain_ends(text: &str) -> Vec<usize> {
    let (mut ends, mut at) = (Vec::new(), 0);
    while text[at..].starts_with(is_digit) {
        at += text[at..].find(|letter| !is_digit(letter)).unwrap_or(text.len() - at);
        ends.push(at);
        if !text[at..].starts_with(is_mark) {
            break;
        }
        at += 1;
    }
    ends
}

/// One condition in every name.
pub(super) struct Field<'a> {
    pub(super) header: &'a str,
    /// Digits and marks, such as `1_5_2`, for each name that has it.
    pub(super) texts: Vec<&'a str>,
    /// Whether more than the value may be in them, such as a repeat's number.
    pub(super) is_open: bool,
}

/// How a weak mark was taken, with the first text that has one.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Taken {
    pub(crate) text: String,
    pub(crate) value: f64,
    /// Whether the text's end was cut off as a counter.
    pub(crate) is_cut: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Doubt {
    /// `015`
    LostPoint(String),
    /// `1_2`
    TwoWays(String),
}

pub(super) type Reading = Result<(Vec<f64>, Option<Taken>), Doubt>;

#[derive(Clone)]
struct Chain<'a> {
    text: &'a str,
    groups: Vec<&'a str>,
    marks: Vec<char>,
}

impl<'a> Chain<'a> {
    fn new(text: &'a str) -> Self {
        let marks = text.chars().filter(|&letter| !is_digit(letter)).map(|mark| mark.to_ascii_lowercase()).collect();
        Self { text, groups: text.split(|letter| !is_digit(letter)).collect(), marks }
    }

    /// Keeps this many groups, if it has more.
    fn keep(&mut self, groups: usize) {
        self.groups.truncate(groups);
        self.marks.truncate(groups - 1);
    }

    fn value(&self) -> f64 {
        self.groups.join(".").parse().unwrap_or(f64::NAN)
    }

    fn proves_mark(&self) -> bool {
        self.groups[0] == "0" && !self.marks.is_empty()
    }
}

/// The decimal marks of a folder.
pub(super) fn convention(fields: &[Field]) -> Vec<char> {
    let chains = || fields.iter().flat_map(|field| &field.texts).map(|text| Chain::new(text));
    // An angle or a flow may be zero, and its `_1` a repeat.
    let is_never_zero = |field: &&Field| Quantity::of_header(field.header).is_some() || !field.is_open;
    let firm = || chains().filter_map(|chain| chain.marks.first().copied().filter(|&mark| !is_weak(mark)));
    let has_firm = firm().next().is_some();
    let telling = fields.iter().filter(|field| !has_firm || is_never_zero(field));
    let telling = telling.flat_map(|field| &field.texts).map(|text| Chain::new(text));
    let of_others = chains().filter(|chain| chain.marks.first().is_some_and(|&mark| !is_weak(mark)));
    let proved: BTreeSet<char> =
        telling.chain(of_others).filter(Chain::proves_mark).map(|chain| chain.marks[0]).collect();
    match proved.is_empty() {
        true if firm().any(|mark| mark == '.') => vec!['.'],
        true => firm().collect(),
        false => proved.into_iter().collect(),
    }
}

/// Whether these ends of the names count 1, 2, 3, as repeats do. The first of them may have no number.
fn count_up(tails: &[Option<&str>]) -> bool {
    let numbers: BTreeSet<u64> = tails.iter().flatten().filter_map(|tail| tail.parse().ok()).collect();
    let latest_start = if tails.contains(&None) { 2 } else { 1 };
    let ends = numbers.first().zip(numbers.last());
    // One run of a long series may have been lost.
    ends.is_some_and(|(&first, &last)| {
        first <= latest_start && last - first < (numbers.len() + numbers.len() / 4) as u64
    })
}

pub(super) fn read(field: &Field, decimal: &[char]) -> Reading {
    let mut chains: Vec<Chain> = field.texts.iter().map(|text| Chain::new(text)).collect();
    let two_ways = |chain: &Chain| Doubt::TwoWays(chain.text.into());
    let is_decimal = |chain: &Chain| chain.marks.first().is_some_and(|mark| decimal.contains(mark));
    for chain in chains.iter_mut().filter(|_| field.is_open) {
        let is_serial = |&at: &usize| {
            is_weak(chain.marks[at - 1]) && chain.groups[at].len() >= SERIAL_DIGITS && !(at == 1 && chain.proves_mark())
        };
        if let Some(serial) = (1..chain.groups.len()).find(is_serial) {
            chain.keep(serial);
        }
    }
    // Where some names have a whole decimal and then a counter, the others end in a counter too.
    let counter_mark = chains.iter().filter(|chain| is_decimal(chain)).find_map(|chain| chain.marks.get(1).copied());
    let mut is_cut = false;
    if let Some(mark) = counter_mark {
        let lasts: Vec<Option<&str>> = chains.iter().map(|it| it.groups[1..].last().copied()).collect();
        let is_plain = !decimal.contains(&mark);
        let is_counted = !lasts.contains(&None)
            && count_up(&lasts)
            && chains.iter().all(|it| it.groups.len() > 2 || !it.proves_mark());
        for chain in &mut chains {
            match chain.groups.len() {
                _ if !field.is_open && chain.groups.len() > 2 => return Err(two_ways(chain)),
                3.. if is_decimal(chain) && (is_plain || is_counted) => chain.keep(2),
                2.. if is_plain && chain.marks[0] == mark => chain.keep(1),
                2 if is_counted && !is_plain => chain.keep(1),
                3.. => return Err(two_ways(chain)),
                _ => {}
            }
        }
        is_cut = true;
    }
    let doubtful = |chain: &Chain| !chain.marks.is_empty() && (is_weak(chain.marks[0]) || !is_decimal(chain));
    if let Some(first) = chains.iter().find(|chain| doubtful(chain) && !(is_cut && is_decimal(chain))).cloned() {
        let tails: Vec<Option<&str>> =
            chains.iter().map(|it| it.groups.get(1).copied().filter(|_| doubtful(it))).collect();
        let is_counted =
            count_up(&tails) && !chains.iter().any(|it| doubtful(it) && it.proves_mark() && is_decimal(it));
        let is_large = chains.iter().all(|it| it.groups[0].parse().is_ok_and(|whole: f64| whole >= LARGE));
        let is_single = chains.iter().all(|it| it.groups.len() <= 2);
        let is_told = is_decimal(&first) || (decimal.is_empty() && !field.is_open && first.marks[0] == '_');
        if is_counted && field.is_open && is_single && is_weak(first.marks[0]) && (!is_decimal(&first) || is_large) {
            chains.iter_mut().filter(|it| doubtful(it)).for_each(|it| it.keep(1));
        } else if is_counted || !is_single || !is_told {
            return Err(two_ways(&first));
        }
    }
    let quantity = Quantity::of_header(field.header);
    for chain in &chains {
        // No feed or depth is padded with zeros, and no spindle turns at 1.200.
        let is_padded = chain.groups.len() == 1 && chain.groups[0].starts_with('0');
        if is_padded && matches!(quantity, Some(Quantity::Feed | Quantity::Depth)) || !chain.value().is_finite() {
            return Err(Doubt::LostPoint(chain.text.into()));
        }
        let may_group =
            chain.groups.get(1).is_some_and(|it| it.len() == 3) && !chain.proves_mark() && chain.value() < LARGE;
        if may_group && matches!(quantity, Some(Quantity::SpindleSpeed | Quantity::FeedRate)) {
            return Err(two_ways(chain));
        }
    }
    let is_shortened = |chain: &Chain| chain.groups.len() < Chain::new(chain.text).groups.len();
    let is_telling = |chain: &&Chain| match chain.marks.first() {
        Some(&mark) => is_weak(mark) && !chain.proves_mark(),
        None => is_shortened(chain),
    };
    let taken = chains.iter().find(is_telling).map(|it| Taken {
        text: it.text.into(),
        value: it.value(),
        is_cut: is_shortened(it),
    });
    Ok((chains.iter().map(Chain::value).collect(), taken))
}
