//! MATLAB and HDF5 files that SciPy, h5py, hdf5storage, pandas and Octave wrote (`fixtures/arrays/make.py`).

use std::io::Write;

use serde_json::json;

use crate::common::{Lab, codes, near, reference};
use crate::{each, fixture, inspect};

fn arrays(name: &str) -> Vec<u8> {
    fixture(&format!("arrays/{name}"))
}

#[test]
fn every_writer_gives_the_same_log() {
    for (file, unit) in [
        ("scipy-vectors.mat", None),
        ("scipy-rows.mat", Some("N")),
        ("octave-v6.mat", Some("N")),
        ("octave-v7.mat", Some("N")),
        ("octave.h5", Some("N")),
        ("v73-struct.mat", Some("N")),
        ("h5py-chunked.h5", Some("N")),
        ("h5py-records.h5", None),
        ("h5py-matrix.h5", Some("N")),
        ("pandas.h5", None),
    ] {
        let found = inspect(arrays(file), "").ok().json();
        assert_eq!(
            json!([
                each(&found, "name"),
                each(&found, "unit"),
                each(&found, "mean"),
                found["rows"],
                found["end_s"],
                found["warnings"]
            ]),
            json!([["Fx", "Fz"], [unit, unit], [99.5, 301.0], 200, 1.99, []]),
            "{file}"
        );
    }
}

#[test]
fn paths_tell_the_runs_of_a_campaign_apart() {
    for file in ["scipy-campaign.mat", "v73-campaign.mat"] {
        let all = inspect(arrays(file), "").ok().json();
        let mut names: Vec<String> = serde_json::from_value(each(&all, "name")).unwrap();
        names.sort();
        assert_eq!(names, ["runs(1).Fx", "runs(1).Fz", "runs(2).Fx", "runs(2).Fz"], "{file}");
        let second = inspect(arrays(file), "--within runs(2)").ok().json();
        assert_eq!((each(&second, "name"), each(&second, "mean")), (json!(["Fx", "Fz"]), json!([74.5, 702.0])));
        assert_eq!((&second["end_s"], codes(&second)), (&json!(1.49), vec![]));
        let cut =
            Lab::new().write(file, arrays(file)).json(&format!("reduce {file} --channels runs(2)/Fz --window 0.2:0.8"));
        near(&cut["cuts"][0]["channels"][0]["value"], 800.0, 1e-9);
    }
    let all = inspect(arrays("scipy-campaign.mat"), "").ok().json();
    assert!(all["warnings"].to_string().contains("left out spectrum"));
    inspect(arrays("scipy-campaign.mat"), "--within runs(3)").fails(1, &["no group or struct `runs(3)`"]);
}

#[test]
fn a_run_sheet_names_each_runs_part_of_a_file() {
    let study =
        "runs = 'runs.csv'\n[reduce]\nwindow = [0.2, 0.8]\n[[fit]]\nname = 'force'\nresponse = 'Fz'\nfactors = ['f']\n";
    for sheet in [
        "f,file,within\n1,all.mat,runs(1)\n2,all.mat,runs(2)\n",
        "f,file,channel Fz [N]\n1,all.mat,runs(1).Fz\n2,all.mat,runs(2)/Fz\n",
    ] {
        let lab = Lab::new();
        lab.write("all.mat", arrays("scipy-campaign.mat")).write("runs.csv", sheet).write("study.toml", study);
        let results = lab.json("run study.toml --out results");
        near(&results["fits"]["force"]["constant"]["value"], 400.0, 1e-9);
        near(&results["fits"]["force"]["factors"][0]["exponent"], 1.0, 1e-9);
        assert!(!results.to_string().contains("false-replicates"));
        lab.write("runs.csv", sheet.replace("runs(2)", "runs(3)")).run("run study.toml --out results").fails(1, &[]);
    }
}

#[test]
fn vectors_and_arrays_of_structs_are_tables() {
    for file in ["scipy-table.mat", "h5py-table.h5"] {
        let lab = Lab::new();
        let law = lab.write(file, arrays(file)).json(&format!("fit {file} -y F -x v,f"));
        near(&law["constant"]["value"], 1000.0, 1e-6);
        near(&law["factors"][1]["exponent"], 0.75, 1e-9);
        let table = lab.json(&format!("inspect {file}"));
        assert_eq!((&table["kind"], &table["columns"][3]["labels"]), (&json!("table"), &json!(["A", "B"])));
    }
}

#[test]
fn what_is_cut_short_or_vast_is_refused() {
    for file in ["scipy-vectors.mat", "octave-v7.mat", "h5py-chunked.h5"] {
        let bytes = arrays(file);
        inspect(&bytes[..bytes.len() * 2 / 3], "--as log").fails(1, &["data.txt", "Copy"]);
    }
    inspect(arrays("h5py-vast.h5"), "--as log").fails(1, &["unpacks to more than the limit"]);
    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all([14, 3_000_000_000_u32].map(u32::to_le_bytes).as_flattened()).unwrap();
    let packed = packer.finish().unwrap();
    let tag = [15, packed.len() as u32].map(u32::to_le_bytes);
    inspect([&arrays("scipy-rows.mat")[..128], tag.as_flattened(), &packed].concat(), "--as log")
        .fails(1, &["unpacks to more than the limit"]);
    inspect("# Created by Octave 7.3.0\n# name: a\n 1\n 2\n# name: b\n 3\n 4\n", "--as log").fails(1, &["save -v7"]);
}

/// The means are NumPy's, of the same samples as DynoWare exported them.
#[test]
#[ignore = "needs CUTFIT_REFERENCE_DATA"]
fn a_real_campaign_has_the_samples_of_its_exports() {
    let found = Lab::new().args(&["inspect", &reference("logs/milling-mat/force.mat"), "--json"]).ok().json();
    let means: Vec<f64> = serde_json::from_value(each(&found, "mean")).unwrap();
    assert_eq!(means.len(), 15);
    for expected in [63.02, 107.14, 137.67, 171.27, 210.74] {
        assert!(means.iter().any(|mean| (mean - expected).abs() < 0.006), "{expected}: {means:?}");
    }
    let (lab, file) = (Lab::new(), reference("logs/milling-mat/force.mat"));
    let rows = [300, 600, 900, 1200, 1500].map(|feed| format!("{feed},{file},Fx_{feed}\n")).concat();
    lab.write("runs.csv", format!("vf,file,channel Fx [N]\n{rows}"));
    lab.write(
        "study.toml",
        "runs = 'runs.csv'\n[read]\nrate = 10000\n[[fit]]\nname = 'Fx'\nresponse = 'Fx'\nfactors = ['vf']\n",
    );
    near(&lab.json("run study.toml --out results")["fits"]["Fx"]["factors"][0]["exponent"], 0.734, 0.005);
}
