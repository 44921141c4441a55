//! The real force logs, as another laboratory might have recorded the same cuts. No disguise changes the right value.

use serde_json::Value;

use crate::common::reference;
use crate::corpus::labels;
use crate::dice::Dice;
use crate::grade::{Case, Source};

/// Samples a second, where the logs state it.
const FOLDERS: [(&str, Option<f64>); 4] = [
    ("drill-press", Some(2e3)),
    ("drilling-unit", Some(100.0)),
    ("milling-ball-end", Some(1e4)),
    ("drilling-holes", None),
];

struct Log {
    /// Headers and samples. The judged channel is first.
    channels: Vec<(String, Vec<f64>)>,
    value: f64,
}

impl Log {
    fn read(label: &Value) -> Self {
        let bytes = std::fs::read(reference(&format!("logs/{}", label["file"].as_str().unwrap()))).unwrap();
        let text = String::from_utf8_lossy(&bytes);
        let separator = if text.contains('\t') { '\t' } else { ',' };
        let rows: Vec<Vec<&str>> = text.lines().map(|line| line.trim().split(separator).collect()).collect();
        let number = |field: &str| field.replace(',', ".").parse::<f64>().ok();
        let judged = label["channel"].as_str().unwrap();
        let header = rows.iter().rposition(|row| row.iter().any(|field| field.starts_with(judged)));
        let names = header.map_or(vec!["c1", "c2"], |at| rows[at].clone());
        let data = Vec::from_iter(rows[header.map_or(0, |at| at + 1)..].iter().filter(|row| row.len() == names.len()));
        let channel = |(at, name): (usize, &&str)| {
            let samples: Option<Vec<f64>> = data.iter().map(|row| number(row[at])).collect();
            Some((name.to_string(), samples.filter(|_| !name.starts_with("Time"))?))
        };
        let mut channels: Vec<_> = names.iter().enumerate().filter_map(channel).collect();
        let at = channels.iter().position(|(name, _)| name.starts_with(judged)).unwrap();
        channels[..=at].rotate_right(1);
        Self { channels, value: label["values"][0].as_f64().unwrap() }
    }

    fn each(&mut self, change: impl Fn(&[f64]) -> Vec<f64>) {
        self.channels.iter_mut().for_each(|(_, samples)| *samples = change(samples));
    }

    /// Adds to the judged channel a share of its value, by the sample's index and its place from 0 to 1.
    fn add(&mut self, share: impl Fn(usize, f64) -> f64) {
        let rows = self.channels[0].1.len() as f64;
        self.channels[0].1.iter_mut().enumerate().for_each(|(at, it)| *it += self.value * share(at, at as f64 / rows));
    }

    fn noisier(&mut self, dice: &mut Dice, share: f64) {
        let noise = dice.noise(self.channels[0].1.len(), 0.0);
        self.add(|at, _| share * noise[at]);
    }

    fn text(&self) -> String {
        let names = Vec::from_iter(self.channels.iter().map(|(name, _)| name.as_str())).join(",");
        let row = |at: usize| Vec::from_iter(self.channels.iter().map(|it| it.1[at].to_string())).join(",") + "\n";
        names + "\n" + &String::from_iter((0..self.channels[0].1.len()).map(row))
    }
}

/// Its name, what it multiplies the rate by, whether the log must have idle, and what it does.
type Disguise = (&'static str, f64, bool, fn(&mut Log, &mut Dice));

const DISGUISES: [Disguise; 9] = [
    ("one channel alone", 1.0, false, |log, _| log.channels.truncate(1)),
    ("another sign and scale", 1.0, false, |log, _| {
        log.each(|samples| samples.iter().map(|it| -0.0137 * it).collect());
        log.value *= -0.0137;
    }),
    ("half the rate", 0.5, false, |log, _| log.each(|samples| samples.iter().copied().step_by(2).collect())),
    ("thrice the rate", 3.0, false, |log, dice| {
        let between = |two: &[f64]| [0.0, 1.0, 2.0].map(|third| two[0] + (two[1] - two[0]) * third / 3.0);
        log.each(|samples| samples.windows(2).flat_map(between).collect());
        log.noisier(dice, 0.003);
    }),
    ("1 % more noise", 1.0, false, |log, dice| log.noisier(dice, 0.01)),
    ("3 % more noise", 1.0, false, |log, dice| log.noisier(dice, 0.03)),
    ("a coarse converter", 1.0, false, |log, _| {
        let step = 0.02 * log.value;
        log.channels[0].1.iter_mut().for_each(|it| *it = (*it / step).round() * step);
    }),
    ("an offset", 1.0, true, |log, dice| {
        let offset = dice.sign() * dice.between(0.05, 0.5);
        log.add(|_, _| offset);
    }),
    ("a drift", 1.0, true, |log, dice| {
        let drift = dice.sign() * dice.between(0.02, 0.08);
        log.add(|_, place| drift * place);
    }),
];

pub fn all(seed: u64) -> Vec<Case> {
    let mut cases = Vec::new();
    for (group, faster, needs_idle, disguise) in DISGUISES {
        for (at, (label, plain)) in labels().into_iter().enumerate() {
            let folder = FOLDERS.iter().find(|(folder, _)| plain.group == *folder);
            let has_idle = label["idle"].as_array().is_some_and(|idle| !idle.is_empty());
            let Some((_, rate)) = folder.filter(|_| has_idle || !needs_idle) else { continue };
            let make = move || {
                let mut log = Log::read(&label);
                disguise(&mut log, &mut Dice::new(1000 * seed + at as u64));
                (log.text(), vec![log.value])
            };
            cases.push(Case {
                group: group.into(),
                name: format!("{} with {group}", plain.name),
                source: Source::Made(Box::new(make)),
                flags: rate.map_or(Vec::new(), |rate| vec!["--rate".into(), (rate * faster).to_string()]),
                ..plain
            });
        }
    }
    cases
}
