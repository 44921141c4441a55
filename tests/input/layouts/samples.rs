//! The files of `fixtures/tables/`.

use serde_json::Value;

use super::{fit, gives_the_law, said};
use crate::common::{Lab, codes, near};

fn sample(name: &str) -> Vec<u8> {
    crate::fixture(&format!("tables/{name}"))
}

fn law(name: &str, arguments: &str) -> Value {
    fit(sample(name), arguments).ok().json()
}

#[test]
fn each_layout_gives_the_clean_law_and_says_what_it_took() {
    for (name, words) in [
        ("runs.csv", ""),
        ("runs.xlsx", ""),
        ("blank-means-same.csv", "a blank cell in `v` and `f`"),
        ("transposed.csv", "transposed"),
        ("levels-above.csv", "lines 1–4"),
        ("plus-minus.csv", "±"),
    ] {
        gives_the_law(sample(name), words);
    }
    for (name, words) in [("footer-unlabelled.csv", ": 15"), ("column-numbers.csv", "line 2")] {
        assert!(codes(&gives_the_law(sample(name), words)).contains(&"dropped-rows"));
    }
}

#[test]
fn repeats_side_by_side_are_readings_of_one_run() {
    for (name, response, constant) in [("merged-header-repeats.xlsx", "Fc", 2426.4), ("wide-repeats.csv", "F", 2441.9)]
    {
        let law = law(name, &format!("-y {response} -x v,f,ap"));
        near(&law["constant"]["value"], constant, 0.05);
        assert!(law["runs"] == 12 && said(&law).contains("36 readings"), "{law}");
    }
    assert_eq!(law("merged-header-repeats.xlsx", "--law force")["response"]["unit"], "N");
}

#[test]
fn a_unit_above_the_names_is_theirs() {
    for response in ["Fc", "Ff"] {
        assert_eq!(law("unit-above-names.csv", &format!("-y {response} -x v,f,ap"))["response"]["unit"], "kN");
    }
}

#[test]
fn titled_tables_are_joined_aloud_and_can_be_told_apart() {
    assert!(said(&law("two-titled-tables.csv", "-y Fc -x v,f,ap")).contains("`Dry` and `Wet`"));
    let apart = law("two-titled-tables.csv", "-y Fc -x v,f,ap --by table");
    assert_eq!((&apart["groups"][1]["name"], said(&apart).as_str()), (&"Wet".into(), ""));
    near(&apart["groups"][1]["ratio"]["value"], 0.8, 1e-4);
}

#[test]
fn a_label_is_text() {
    let grouped = law("groups-1.10.csv", "-y F -x f --by insert");
    for (at, name, ratio) in [(1, "1.2", 1.0546), (2, "1.10", 1.1982)] {
        assert_eq!(grouped["groups"][at]["name"], name);
        near(&grouped["groups"][at]["ratio"]["value"], ratio, 5e-5);
    }
    assert!(said(&grouped).contains("`1.1` from `1.10`"));
    assert_eq!(law("groups-1.10.csv", "-y F -x f --where insert=1.10")["runs"], 3);

    let lab = Lab::new();
    lab.write("runs.csv", "fluid,f,F\némulsion,1,2\ne\u{301}mulsion,4,4\n0.50,1,1\n0.50,4,2\n");
    assert_eq!(lab.json("fit runs.csv -y F -x f --by fluid -o law.json")["groups"].as_array().unwrap().len(), 2);
    for (group, value) in [("e\u{301}mulsion", 3.0), ("0.5", 1.5)] {
        near(
            &lab.json(&format!("predict law.json --at f=2.25 --group {group}"))["predictions"][0]["value"],
            value,
            1e-9,
        );
    }
}

#[test]
fn columns_in_memory_keep_labels_and_units() {
    let lab = Lab::new();
    lab.write("runs.csv", "insert,f,F\n-,mm/rev,N\n1.1,0.1,5\n1.10,0.10,6\n");
    let table = cutfit::Table::read(lab.path("runs.csv"), &Default::default()).unwrap();
    let expected = [
        ("insert", vec!["1.1", "1.10"].into()),
        ("f [mm/rev]", vec![0.1, 0.1].into()),
        ("F [N]", vec![5.0, 6.0].into()),
    ];
    assert_eq!(Vec::from_iter(table.columns()), expected.map(|(header, values)| (header.to_string(), values)));
}

#[test]
fn a_cell_shown_in_percent_is_read_as_shown() {
    for name in ["percent.xlsx", "percent.ods"] {
        let law = law(name, "-y F -x conc,v");
        near(&law["constant"]["value"], 882.685, 0.001);
        assert_eq!((&law["factors"][0]["min"], &law["factors"][0]["max"]), (&2.0.into(), &10.0.into()));
        assert!(law["runs"] == 9 && law["factors"][0]["unit"] == "%" && said(&law).contains("percent"), "{law}");
    }
    assert!(said(&law("percent.xls", "-y F -x conc,v")).contains("Save the file as .xlsx"));
}

#[test]
fn units_as_journals_print_them_convert() {
    let lab = Lab::new();
    lab.write("runs.csv", sample("journal_units.csv")).write("at.csv", "v [m/s],f [mm/rev]\n2,0.2\n");
    lab.run("fit runs.csv -y F -x v,f -o law.json").ok();
    let value = |arguments: &str| lab.json(&format!("predict law.json {arguments}"))["predictions"][0]["value"].clone();
    near(&value("--table at.csv"), value("--at v=120,f=0.2").as_f64().unwrap(), 1e-9);
}
