//! Parquet and Arrow. `fixtures/make.py` wrote the files.

use crate::{fixture, inspect};

#[cfg(not(feature = "polars"))]
#[test]
fn a_build_with_no_polars_says_how_to_get_it() {
    for name in ["runs.parquet", "log.arrow"] {
        inspect(fixture(name), "").fails(1, &["data.txt", "--features polars"]);
    }
}

#[cfg(feature = "polars")]
mod with_polars {
    use cutfit::{ReadOptions, Table};
    use serde_json::json;

    use super::*;
    use crate::common::{Lab, project};
    use crate::{each, lines};

    #[test]
    fn tables() {
        for name in ["runs.parquet", "runs.arrow"] {
            let found = inspect(fixture(name), "").ok().json();
            assert_eq!((&found["kind"], &found["columns"][0]["labels"]), (&json!("table"), &json!(["A", "B"])));
            assert_eq!(
                (each(&found, "max"), each(&found, "missing")),
                (json!([null, 1400.0, 0.25, 1234.567]), json!([0, 0, 0, 1]))
            );
        }
    }

    #[test]
    fn logs() {
        for name in ["log.parquet", "log.arrow"] {
            let bytes = fixture(name);
            let found = inspect(&bytes, "").ok().json();
            assert_eq!(
                (&found["rows"], &found["end_s"], each(&found, "mean")),
                (&json!(300), &json!(0.598), json!([4.5]))
            );
            inspect(&bytes[..bytes.len() / 2], "").fails(1, &["data.txt", "polars cannot read it"]);
        }
    }

    #[test]
    fn a_table_goes_to_a_dataframe_and_back() {
        let runs = Table::read(project("tests/input/fixtures/runs.ods"), &ReadOptions::default()).unwrap();
        let frame = runs.to_dataframe().unwrap();
        assert_eq!(frame.column("Fc [N]").unwrap().f64().unwrap().get(2), Some(1234.567));
        let back = Table::from_dataframe(&frame).unwrap();
        assert_eq!(back.names(), ["tool", "n", "f", "Fc"]);
        assert_eq!(back.numbers("Fc").unwrap(), [Some(410.5), None, Some(1234.567), Some(880.0)]);
    }

    #[test]
    fn reduce_writes_what_it_would_as_csv() {
        let lab = Lab::new();
        lab.write(
            "cut.csv",
            format!(
                "t,Fz [N]\n{}",
                lines(2000, |row| format!("{row}e-3,{}", row % 3 + if (500..1500).contains(&row) { 100 } else { 0 }))
            ),
        );
        let columns = |name: &str| {
            lab.run(&format!("reduce cut.csv -o {name}")).ok();
            lab.json(&format!("inspect {name} --as table"))["columns"].take()
        };
        let expected = columns("out.csv");
        assert_eq!(columns("out.parquet"), expected);
        assert_eq!(columns("out.feather"), expected);
    }
}
