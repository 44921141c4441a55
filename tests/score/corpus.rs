//! The logs on disk, and their right values.

use serde_json::Value;

use crate::common::reference;
use crate::grade::{Case, Source};

fn case(path: &str, flags: &str, channel: &str, values: &[f64], tolerance: f64) -> Case {
    let (folder, name) = path.rsplit_once('/').unwrap();
    Case {
        group: folder.rsplit('/').next().unwrap().into(),
        name: format!("{name} {channel}"),
        source: Source::File(reference(path)),
        flags: flags.split_whitespace().map(String::from).collect(),
        channel: channel.into(),
        values: values.to_vec(),
        tolerance,
        heaviest_of: None,
    }
}

/// Each model-labelled log of `labels.json`, with its label.
pub fn labels() -> Vec<(Value, Case)> {
    let labels: Vec<Value> = serde_json::from_slice(&std::fs::read(reference("logs/labels.json")).unwrap()).unwrap();
    let labelled = |label: &Value| {
        let list = |key: &str| label[key].as_array().cloned().unwrap_or_default();
        let flags = Vec::from_iter(list("options").iter().map(|flag| flag.as_str().unwrap().to_string())).join(" ");
        let values: Vec<f64> = list("values").iter().map(|value| value.as_f64().unwrap()).collect();
        let (file, channel) = (label["file"].as_str().unwrap(), label["channel"].as_str().unwrap());
        Case {
            heaviest_of: label["heaviest_of"].as_u64().map(|most| most as usize),
            ..case(&format!("logs/{file}"), &flags, channel, &values, label["tolerance"].as_f64().unwrap())
        }
    };
    labels.iter().map(|label| (label.clone(), labelled(label))).collect()
}

/// The labelled logs, and those whose authors give a value or that are steady throughout.
pub fn real() -> Vec<Case> {
    let mut cases: Vec<Case> = labels().into_iter().map(|(_, case)| case).collect();
    for (feed, force) in [(300, 63.02), (600, 107.14), (900, 137.67), (1200, 171.27), (1500, 210.74)] {
        cases.push(case(&format!("logs/milling-dynoware/6-n6000f{feed}ap3ae25.csv"), "", "Fx", &[force], 0.01));
    }
    for (file, force) in [(1, 248.5), (2, 545.1), (3, 742.8), (4, 801.5)] {
        let path = format!("logs/milling-volts/DM_4mm_{file}_4C.dat");
        cases.push(case(&path, "--scale 200 --unit N", "c2", &[force], 0.01));
    }
    // The authors' mean, less the mean of the log's first and last half second, since they took off no zero.
    cases.push(case("logs/turning-lvm/f416_a100.lvm", "", "Fz", &[725.6 + 4.9], 0.02));
    cases.push(case("logs/milling-thermocouples/E1.txt", "", "c12", &[33.0], 0.005));
    cases.push(case("logs/heating/heater-board.csv", "--channels T1", "T1", &[62.29], 0.01));
    cases
}

/// Synthetic logs, each made after a way in which a real one was misread. The values are their makers'.
pub fn faults() -> Vec<Case> {
    let faults: [(&str, &str, &[f64]); 20] = [
        ("wander-as-cut.csv", "Fx", &[201.0]),
        ("27-cuts.csv.gz", "Fz", &[500.0; 27]),
        ("window-on-the-climb.csv", "Thrust", &[600.0]),
        ("window-on-the-decay.csv", "Fz", &[200.0]),
        ("overshoot-as-cut.csv", "Fz", &[200.0]),
        ("zero-on-ramp-feet.csv", "Thrust", &[350.0]),
        ("torque-zeroed-while-rubbing.csv", "Torque", &[8.0]),
        ("railed-channel-steers.csv", "Force_B", &[150.0]),
        ("coarse-channel-slices.csv", "Torque", &[16.0]),
        ("machine-column-steers.csv", "c1", &[300.0]),
        ("coolant.csv", "Fz", &[122.0]),
        ("amplifier-reset.csv", "Fz", &[122.0]),
        ("chip-jam.csv", "Fz", &[-691.5]),
        ("twelve-heating-cycles.csv", "Temp", &[184.0; 12]),
        ("sqrt-rise.csv", "Temp", &[322.0]),
        ("rising-end.csv", "Temp", &[358.2]),
        ("unlabelled-temperature.csv", "tool", &[203.0]),
        ("loose-thermocouple-leads.csv", "A", &[203.0]),
        ("epoch-span.csv", "Temp", &[203.0]),
        ("staircase.csv", "Temp", &[30.0, 40.0, 70.0, 145.0]),
    ];
    // The last stair still creeps, and its value is given as "about 145".
    let tolerance = |file| if file == "staircase.csv" { 0.05 } else { 0.01 };
    faults
        .map(|(file, channel, values)| case(&format!("../faults/cuts/{file}"), "", channel, values, tolerance(file)))
        .into()
}
