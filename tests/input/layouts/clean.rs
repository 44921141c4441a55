//! Sound tables that look like a layout, and must be read as they stand.

use serde_json::json;

use super::{CLEAN, body, fit, gives_the_law, said};
use crate::common::codes;
use crate::{each, table};

#[test]
fn a_missing_value_is_never_made_up() {
    let gaps =
        CLEAN.replace("80,0.2,1,", ",0.2,1,").replace("160,0.1,2.5", "160,0.1,").replace("160,0.3,2.5", "160,0.3,");
    assert_eq!(each(&table(gaps), "missing"), json!([1, 0, 2, 0]));
    let sparse = "v,f,Fc,Ra,note\n80,0.1,277,1.1,new edge\n80,0.2,,1.9,\n120,0.1,262,1.0,\n120,0.2,,1.8,\n160,0.1,254,0.9,\n160,0.2,,1.7,\n";
    assert_eq!((each(&table(sparse), "missing"), codes(&table(sparse))), (json!([0, 0, 3, 0, 5]), vec![]));
    let once_a_speed = "v,Q,Ra\n80,277,1.1\n,,1.2\n120,262,1.0\n,,1.1\n160,254,0.9\n,,0.8\n";
    assert_eq!(fit(once_a_speed, "-y Q -x v").ok().json()["runs"], 3);
}

#[test]
fn a_run_at_the_centre_stays() {
    let law = fit(format!("{CLEAN}120,0.2,1.75,760.3\n"), "-y Fc -x v,f,ap").ok().json();
    assert_eq!((&law["runs"], said(&law).as_str()), (&json!(13), ""));
    let by_chance = "v,f,Ra\n80,0.1,0.8\n80,0.3,2.0\n160,0.1,0.6\n160,0.3,1.8\n120,0.2,1.3\n";
    let law = fit(by_chance, "-y Ra -x v,f").ok().json();
    assert!(law["runs"] == 5 && said(&law).contains("equals the means"));
    assert_eq!(
        table("run,v,f,Ra\n1,80,0.1,0.8\n2,80,0.3,2.0\n3,160,0.1,0.6\n4,160,0.3,1.8\n5,120,0.2,1.3\n")["warnings"],
        json!([])
    );
}

#[test]
fn words_and_numbers_that_only_look_like_a_layout() {
    for (text, rows) in [
        ("tool,speed,force\nA,100,5\nB,200,6\nC,300,7\nD,400,9\n", 4),
        ("tool,F1,F2,F3\nA,5,6,7\nB,6,7,8\nC,7,8,9\nD,1,3,2\n", 4),
        ("x,y,z\n1,2,3\n2,4,5\n3,5,9\n4,7,11\n", 4),
        ("run,ap,z,F\n1,2,3,400\n2,3,3,560\n3,4,3,700\n4,5,3,850\n", 4),
        ("wear,v,F\nlow,100,5\naverage,170,6.5\nhigh,200,7\nlow,110,5\n", 4),
        ("v,F,note\n100,5,\n150,6,\n200,7.5,max power reached\n", 3),
        ("fluid,v,F\ndry,100,5\ndry,200,6\nminimum quantity,100,4\nminimum quantity,200,5\n", 4),
        ("flow,v,F\nnone,100,5\nlow,150,6\nhigh,200,4\nmax,120,5\n", 4),
        ("v,F,flow\n100,5,min\n150,6,min\n200,7.5,max\n", 3),
        ("v,f,F\n100,0.1,5\n150,0.2,6\n150,tool,broke\n200,0.1,7\n250,0.3,9\n", 5),
        ("v,note,F\n100,\",\",5\n150,\"\nsecond line\",6\n200,x,7\n", 3),
        ("v,F\n100,5\n\n150,6\n\n200,7.5\n\n250,8\n", 4),
        ("Operator,Kim\nDate,2024\nDiameter,50\n\nv,f,F\n100,0.1,5\n150,0.2,6\n", 2),
    ] {
        let found = table(text);
        assert_eq!((&found["rows"], &found["warnings"]), (&json!(rows), &json!([])), "{text}");
    }
    assert_eq!(each(&table("insert,F\n1C,5\n2C,6\n"), "labels"), json!([["1C", "2C"], []]));
    gives_the_law(format!("v,f,ap,Fc,\n{}", body("V,F,A,Y,<")), "");
    gives_the_law(format!("Steel C45, dry, 12 May\nv,f,ap,Fc\n{}", body("V,F,A,Y")), "");
}
