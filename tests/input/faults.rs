//! The synthetic logs of `fixtures/instruments/`, each of which stands for one way of misreading a file.
//! The expected values are those that the logs were made with.

use serde_json::{Value, json};

use crate::common::{Lab, Ran, codes, near, project};
use crate::each;

fn run(command: &str, name: &str) -> Ran {
    Lab::new().args(&[command, &project(&format!("tests/input/fixtures/instruments/{name}")), "--json"])
}

#[track_caller]
fn has(cut: &Value, name: &str, value: f64, unit: &str) {
    let channel = cut["channels"].as_array().unwrap().iter().find(|channel| channel["name"] == name);
    let channel = channel.unwrap_or_else(|| panic!("no {name} in {cut}"));
    near(&channel["value"], value, 0.01 * value);
    assert_eq!(channel["unit"], unit, "{name}");
}

#[track_caller]
fn lies_in(cut: &Value, from: f64, to: f64) {
    let [start, end] = ["start_s", "end_s"].map(|key| cut[key].as_f64().unwrap());
    assert!(from - 0.05 <= start && start + 1.0 < end && end <= to + 0.05, "{start} to {end}");
}

#[test]
fn each_channel_has_its_true_value_and_unit() {
    for (file, name, value, unit) in [
        ("one_temperature.lvm", "Temperature", 322.2, "°C"),
        ("type_k_name.tdms", "Tool", 520.0, "°C"),
        ("type_n_name.tdms", "Thermocouple", 322.0, "°C"),
        ("cyrillic_c.csv", "Температура", 322.0, "°C"),
        ("nanometre.csv", "z", 40.0, "nm"),
        ("rise_f.csv", "ΔT", 100.0, "°C"),
        ("pounds.tdms", "Fz", 444.8, "N"),
        ("pounds.tdms", "Mz", 1.13, "N·m"),
        ("pounds.tdms", "T", 321.9, "°C"),
        ("hobo-unit-and-events.csv", "Temp", 203.0, "°C"),
        ("optris.dat", "Area 1", 433.0, "°C"),
        ("unit-in-log-cells.csv", "Temp", 320.0, "°C"),
        ("header-from-settings.csv", "Torque", 9.0, "N·m"),
        ("settings-refused.csv", "Torque", 9.0, "N·m"),
        ("graphtec-layout.csv", "CH1", 320.0, "°C"),
        ("wrapped-header-log.csv", "Fz", 2000.0, "N"),
        ("wrapped-header-log.csv", "Temp", 320.0, "°C"),
        ("counter-with-unit-row.csv", "CH1", 5.0, "V"),
    ] {
        has(&run("reduce", file).ok().json()["cuts"][0], name, value, unit);
    }
}

#[test]
fn a_cut_of_500_newtons_lasts_from_2_to_4_seconds() {
    let (one, two) = (&["Fz"][..], &["Fx", "Fz"][..]);
    for (file, names) in [
        ("one_channel.lvm", one),
        ("name_kn.tdms", one),
        ("multi_x0.lvm", two),
        ("offsets.tdms", two),
        ("two_clocks.tdms", two),
        ("xunit_ms.lvm", one),
        ("epoch_ms.tdms", one),
        ("loop_time.tdms", one),
        ("scalar_first.lvm", two),
        ("special.lvm", two),
        ("padded.csv.gz", one),
        ("midnight.xlsx", one),
        ("clock.ods", one),
    ] {
        let found = run("reduce", file).ok().json();
        let [cut] = &found["cuts"].as_array().unwrap()[..] else { panic!("{file}: {found}") };
        lies_in(cut, 2.0, 4.0);
        names.iter().for_each(|name| has(cut, name, 500.0, "N"));
    }
}

#[test]
fn a_later_segment_has_its_own_unit_and_step() {
    for file in ["unit_changes.lvm", "unit_changes.tdms", "rate_changes.lvm"] {
        let found = run("reduce", file).ok().json();
        let [first, second] = &found["cuts"].as_array().unwrap()[..] else { panic!("{file}: {found}") };
        [first, second].into_iter().for_each(|cut| has(cut, "Fz", 500.0, "N"));
        lies_in(second, 8.0, 10.0);
    }
}

#[test]
fn headers_rows_and_rates_are_found_with_no_warning() {
    for (file, names, units, rows, rate) in [
        ("hobo-unit-and-events.csv", json!(["Temp"]), json!(["°F"]), 200, 1.0),
        ("special.lvm", json!(["Fx", "Fz"]), json!(["N", "N"]), 300, 50.0),
        ("rigol-increment.csv", json!(["CH1", "CH2"]), json!(["Volt", "Volt"]), 200, 10.0),
        ("sequence-increment.csv", json!(["CH1"]), json!(["Volt"]), 200, 20.0),
        ("blank-name-second-unit.csv", json!(["CH1", "CH2"]), json!(["Volt", "Volt"]), 200, 10.0),
        ("graphtec-ms-column.csv", json!(["CH1", "CH2"]), json!(["degC", "degC"]), 200, 10.0),
        ("arduino-stamp.txt", json!(["c2", "c3"]), json!([null, null]), 200, 10.0),
        ("date-column-ignored.csv", json!(["Temperature"]), json!([null]), 24, 1.0 / 43_200.0),
        ("names-over-units.csv", json!(["1", "2"]), json!(["Volt", "Volt"]), 200, 10.0),
        ("tek-side-header.csv", json!(["CH2"]), json!(["V"]), 200, 10.0),
        ("optris.dat", json!(["Area 1", "Area 2"]), json!(["°C", "°C"]), 200, 10.0),
        ("comment-as-header.txt", json!(["c2", "c3", "c4", "c5"]), json!([null, null, null, null]), 200, 10.0),
        (
            "degree-sign-big5.txt",
            json!(["Pressure", "Phase", "Probe temp", "Oxygen"]),
            json!(["hPa", null, "°C", "mg/L"]),
            200,
            1.0,
        ),
        ("counter-with-unit-row.csv", json!(["CH1", "CH2"]), json!(["V", "degC"]), 200, 20.0),
        ("same-channel-names.csv", json!(["F_2", "F_3", "F_1"]), json!([null, null, null]), 200, 20.0),
    ] {
        let found = run("inspect", file).ok().json();
        assert_eq!(
            (each(&found, "name"), each(&found, "unit"), &found["rows"]),
            (names, units, &json!(rows)),
            "{file}"
        );
        near(&found["rate_hz"], rate, 1e-9 * rate);
        assert!(codes(&found).is_empty(), "{found}");
    }
}

#[test]
fn what_cannot_both_be_true_is_said() {
    let found = run("inspect", "name_kn.tdms").ok().json();
    assert!(found["warnings"][0]["message"].as_str().unwrap().contains("two units, `N` and `kN`"));
    assert!(codes(&run("inspect", "type_k_name.tdms").ok().json()).is_empty());
    run("reduce", "time-descends.csv").fails(1, &["line 3", "time runs backwards"]);
}
