//! Harder layouts of the same twelve runs.

use super::{CLEAN, body, fit, gives_the_law, runs, said};
use crate::common::near;

const LEVELS: &str = "Symbol,Factor,Unit,Level 1,Level 2,Level 3\nv,Cutting speed,m/min,80,160,\nf,Feed,mm/rev,0.1,0.2,0.3\nap,Depth,mm,1,2.5,\n";

/// The runs, with `mark` for each speed or feed that is the one above it.
fn as_above(mark: &str, separator: &str, lead: &str) -> String {
    let all = runs();
    let line = |at: usize| {
        let cell = |column: usize| {
            if column < 2 && at > 0 && all[at - 1][column] == all[at][column] { mark } else { all[at][column] }
        };
        lead.replace('#', &(at + 1).to_string()) + &[0, 1, 2, 3].map(cell).join(separator) + "\n"
    };
    (0..all.len()).map(line).collect()
}

#[test]
fn ditto_marks_and_blanks() {
    for mark in ["\"", "\"\"\"\"", "〃", "-do-", "-//-", "—„—", "idem"] {
        for separator in [",", ";", "\t"] {
            gives_the_law(["v", "f", "ap", "Fc\n"].join(separator) + &as_above(mark, separator, ""), "ditto");
        }
    }
    gives_the_law(format!("v f ap Fc\n{}", as_above("\"", "  ", "")), "ditto");
    gives_the_law(format!("run,v,f,ap,Fc\n{}", as_above("", ",", "#,")), "blank");
    gives_the_law(format!("v,f,ap,Fc\n{},,,749.1\n", as_above("", ",", "")), "blank");
    let foreign = format!("Nr,Schnitt,Vorschub,Tiefe,Kraft\n{}", as_above("", ",", "#,"));
    near(&fit(foreign, "-y Kraft -x Schnitt,Vorschub,Tiefe").ok().json()["constant"]["value"], 2434.47, 0.005);
}

#[test]
fn repeats_under_every_kind_of_heading() {
    for header in [
        "v,f,ap,Fc1,Fc2,Fc3",
        "v,f,ap,Fc_1 [N],Fc_2 [N],Fc_3 [N]",
        "v,f,ap,Fc (1),Fc (2),Fc (3)",
        "v,f,ap,Fc trial 1,Fc trial 2,Fc trial 3",
        "v,f,ap,1st Fc,2nd Fc,3rd Fc",
        "v,f,ap,Fc I,Fc II,Fc III",
        "v,f,ap,Fc₁,Fc₂,Fc₃",
        "v,f,ap,,Fc [N],\n,,,1,2,3",
        "v,f,ap,Fc [N],,\n,,,first,second,third",
        "v,f,ap,Fc,Fc,Fc",
        "v,f,ap,Fc [N],,",
        "v,f,ap,Fc [N],,\n,,,1,2,3",
        "v,f,ap,Fc [N],,\n,,,Trial 1,Trial 2,Trial 3",
        "v,f,ap,Fc [N],,\n,,,R1,R2,R3",
        "v,f,ap,Fc,Fc,Fc\nv,f,ap,1,2,3",
        ",,,Fc [N],,\nv,f,ap,I,II,III",
        ",,,Fc [N],,\nv,f,ap,1,2,3",
        "Conditions,,,Fc,,\nv,f,ap,#1,#2,#3\nm/min,mm/rev,mm,N,N,N",
        "v,f,ap,Fc,,\nm/min,mm/rev,mm,N,,\n,,,1,2,3",
        "v,f,ap,Fc [N],,\n(m/min),(mm/rev),(mm),1,2,3",
    ] {
        gives_the_law(format!("{header}\n{}", body("V,F,A,<,Y,>")), "36 readings");
    }
    gives_the_law(format!("v,f,ap,Fc [N],,,,Ra,\n,,,1,2,3,Mean,1,2\n{}", body("V,F,A,<,Y,>,Y,F,F")), "36 readings");
    gives_the_law(format!(",,,Fc,,,,\nv,f,ap,1,2,3,4,5\n{}", body("V,F,A,<,Y,>,Y,Y")), "60 readings");
    gives_the_law(format!("v,f,ap,Fc1,Fc2,Fc\n{}", body("V,F,A,<,>,Y")), "");
    gives_the_law(format!("v,f,ap,Fc,Fc.1,Fc.2\n{}", body("V,F,A,Y,<,>")), "only `Fc` was used");
    fit(format!("v,f,ap,F1,F2\n{}", body("V,F,A,Y,#")), "-y F -x v,f,ap").fails(1, &["differ too much"]);
}

#[test]
fn headings_over_several_quantities() {
    for (header, unit) in [
        ("v,f,ap,Forces [kN],,Ra\n,,,Fc,Ff,", "kN"),
        (",,,Forces (daN),,\nv,f,ap,Fc,Ff,Ra", "daN"),
        (",Conditions,,,Forces [kN],\nv,f,ap,Fc,Ff,Ra", "kN"),
        ("Cutting forces in kN\nv,f,ap,Fc,Ff,Ra", "kN"),
    ] {
        let table = format!("{header}\n{}", body("V,F,A,Y,<,F"));
        assert_eq!(gives_the_law(&table, "was taken from")["response"]["unit"], unit, "{header}");
        assert!(fit(&table, "-y Ra -x v,ap").ok().json()["response"]["unit"].is_null(), "{header}");
    }
    for header in [
        "m/min,mm/rev,mm,kN\nv,f,ap,Fc",
        "Speed [m/min],Feed [mm/rev],Depth [mm],Force [kN]\nv,f,ap,Fc",
        "v,f,ap,Fc\nSpeed [m/min],Feed [mm/rev],Depth [mm],Force [kN]",
        "Conditions,,,Result\nSpeed,Feed,Depth,Force\nv,f,ap,Fc\nm/min,mm/rev,mm,kN",
    ] {
        assert_eq!(gives_the_law(format!("{header}\n{}", body("V,F,A,Y")), "")["response"]["unit"], "kN", "{header}");
    }
    assert_eq!(gives_the_law(format!("{CLEAN}All forces in kN\n"), "was taken from")["response"]["unit"], "kN");
    fit(format!("v,f,ap,Fc,\n,,,dry,wet\n{}", body("V,F,A,Y,<")), "-y Fc -x v,f,ap")
        .fails(1, &["heads several columns"]);
    let fluids = format!(",,,Dry,,Wet,\nv,f,ap,Fc,Ff,Fc,Ff\n{}", body("V,F,A,Y,#,<,#"));
    assert_eq!(crate::table(&fluids)["columns"][5]["name"], "Wet Fc");
    fit(&fluids, "-y Fc -x v,f,ap").fails(1, &["Dry Fc"]);
}

#[test]
fn a_cross_table_is_named() {
    for header in
        ["v \\ f,0.1,0.2,0.3", "v,Fc [N],,\n,0.1,0.2,0.3", "v,f=0.1,f=0.2,f=0.3", ",f [mm/rev],,\nv,0.1,0.2,0.3"]
    {
        let table = format!("{header}\n80,277,466,639\n120,262,449,610\n160,254,435,586\n");
        fit(table, "-y Fc -x v").fails(1, &["cross table"]);
    }
}

#[test]
fn tables_turned_or_side_by_side() {
    let across = |column: usize| runs().iter().map(|run| run[column]).collect::<Vec<_>>().join(",");
    let [v, f, ap, force] = [0, 1, 2, 3].map(across);
    let series = |word: &str| (1..=12).map(|at| format!("{word}{at}")).collect::<Vec<_>>().join(",");
    for table in [
        format!("Run,{}\nv,{v}\nf,{f}\nap,{ap}\nFc,{force}\n", series("")),
        format!(
            "Turning tests\n\n,{}\nv [m/min],{v}\nf [mm/rev],{f}\nap [mm],{ap}\nFc [N],{force}\nMeasured in May\n",
            series("Test ")
        ),
        format!("v,m/min,{v}\nf,mm/rev,{f}\nap,mm,{ap}\nFc,N,{force}\n"),
        format!("v:,{v}\nf:,{f}\nap:,{ap}\nfluid:{}\nFc:,{force}\n", ",dry".repeat(12)),
        format!("v,80,,,,,,160,,,,,\nf,{f}\nap,{ap}\nFc,{force}\n"),
    ] {
        gives_the_law(table, "transposed");
    }
    let all = runs();
    let halves: String = (0..6).map(|at| format!("{},,{}\n", all[at].join(","), all[at + 6].join(","))).collect();
    gives_the_law(format!("v,f,ap,Fc,,v,f,ap,Fc\n{halves}"), "2 tables were joined");
    gives_the_law(format!("Monday,,,,,Tuesday,,,\nv,f,ap,Fc,,v,f,ap,Fc\n{halves}"), "`Monday` and `Tuesday`");
}

#[test]
fn other_tables_in_the_file() {
    let anova = "Source,DF,SS,MS,F,P\nv,1,0.0148,0.0148,148.2,0.001\nf,1,1.39,1.39,13900,0.0001\nap,1,2.27,2.27,22700,0.0001\nError,8,0.0008,0.0001,,\n";
    for table in [
        format!("Table 1\n{LEVELS}\nTable 2\n{CLEAN}"),
        format!("{LEVELS}{CLEAN}"),
        format!("{CLEAN}\n{LEVELS}"),
        format!("Level,v,f,ap\n1,80,0.1,1\n2,120,0.2,2\n3,160,0.3,2.5\n\n{CLEAN}"),
        format!("v,f,ap\n80,0.1,1\n160,0.3,2.5\n\n{CLEAN}"),
        format!("v,80,160\nf,0.1,0.2,0.3\nap,1,2.5\n\n{CLEAN}"),
        format!("Factor,1,2,3\nv,80,120,160\nf,0.1,0.2,0.3\n\n{CLEAN}"),
        format!("{LEVELS}\n{CLEAN}\nAnalysis of variance\n{anova}"),
    ] {
        gives_the_law(table, "another table");
    }
    let level = |cell: &str| {
        ["80", "0.1", "1", "160", "0.2", "2.5", "", "0.3"].iter().position(|it| *it == cell).unwrap() / 3 + 1
    };
    let coded: String =
        runs().iter().map(|[v, f, ap, y]| format!("{},{},{},{y}\n", level(v), level(f), level(ap))).collect();
    let law = gives_the_law(format!("{LEVELS}\nv,f,ap,Fc\n{coded}"), "numbers of its levels");
    assert_eq!(law["factors"][0]["unit"], "m/min");
    assert!(said(&fit(format!("v,f,ap,Fc\n{coded}"), "-y Fc -x v,f,ap").ok().json()).contains("number the levels"));
}

#[test]
fn titles_may_state_a_condition() {
    let lines: Vec<String> = body("F,A,Y").lines().map(|line| format!("{line}\n")).collect();
    let (slow, fast) = (lines[..6].concat(), lines[6..].concat());
    for table in [
        format!("v = 80 m/min\nf,ap,Fc\n{slow}\nv = 160 m/min\nf,ap,Fc\n{fast}"),
        format!(
            "Steel C45\nTable 1: dry (v=80)\nf,ap,Fc\nmm/rev,mm,N\n{slow}Table 2: dry (v=160)\nf,ap,Fc\nmm/rev,mm,N\n{fast}"
        ),
        format!("f,ap,Fc\nv = 80 m/min,,\n{slow}v = 160 m/min,,\n{fast}"),
    ] {
        gives_the_law(table, "gave `v`");
    }
    let cornered = format!("Dry,v,f,ap,Fc\n{0}\nWet,v,f,ap,Fc\n{0}", body("#,V,F,A,Y"));
    assert_eq!(fit(cornered, "-y Fc -x v,f,ap --by table").ok().json()["groups"][1]["name"], "Wet");
    fit(format!("Dry, forces in N\n{CLEAN}Wet, forces in kN\n{CLEAN}"), "-y Fc -x v,f,ap")
        .fails(1, &["different units"]);
    let labelled = format!("run,v,f,ap,Fc\nDry,,,,\n{0}Wet,,,,\n{0}", body("R#,V,F,A,Y"));
    assert_eq!(fit(labelled, "-y Fc -x v,f,ap --by table").ok().json()["groups"][1]["name"], "Wet");
}

#[test]
fn summaries_and_column_numbers() {
    let noted = format!("v,f,ap,Fc,note\n{}", body("V,F,A,Y,"));
    let numbered = format!("run,v,f,ap,Fc\n{}", body("#,V,F,A,Y"));
    let halves: Vec<&str> = numbered.split_inclusive('\n').collect();
    for table in [
        format!("{CLEAN}120,0.2,1.75,749.1\n"),
        format!("{CLEAN}120,0.2,1.75,749.0833333333\n41.78,0.0853,0.783,418.2\n"),
        format!("{CLEAN}120,0.2,1.75,749.1,mean\n"),
        format!("{CLEAN}\n1440,2.4,21,8989.0\n"),
        format!("{CLEAN}120,0.2,1.75,749\n"),
        format!("{CLEAN}1440,2.4,21,8989\n120,0.2,1.75,749.1\n"),
        format!("{CLEAN}\n80,0.1,1,254.2\n160,0.3,2.5,1512.4\n"),
        format!("{noted}120,0.2,1.75,630,median\n"),
        CLEAN.replace("Fc\n", "Fc\n120,0.2,1.75,749.1\n"),
        CLEAN.replace("1512.4\n", "1512.4\n80,0.2,1.75,773.5\n") + "160,0.2,1.75,724.7\n",
        format!("{CLEAN},,Average,749\n,,St. dev.,418\n"),
        format!("{noted}120,0.2,1.75,749,← average of all\n"),
        format!("{numbered},120,0.2,1.75,749\n"),
        format!("{numbered}Keskiarvo,120,0.2,1.75,749.1\nHajonta,41.8,0.085,0.78,418.2\n"),
        format!("{}Mean,80,0.2,1.75,773.5\n{}Mean,160,0.2,1.75,724.7\n", halves[..7].concat(), halves[7..].concat()),
        format!("{},80,0.2,1.75,773.5\n\n{},160,0.2,1.75,724.7\n", halves[..7].concat(), halves[7..].concat()),
    ] {
        gives_the_law(table, "a summary");
    }
    for numbers in ["(1),(2),(3),(4)", "I,II,III,IV", "2,3,4,6", "m/min,mm/rev,mm,N\n1,2,3,4"] {
        gives_the_law(format!("v,f,ap,Fc\n{numbers}\n{}", body("V,F,A,Y")), "numbers the columns");
    }
}

#[test]
fn units_and_margins_in_cells() {
    for (form, words) in
        [("V,F,A,YN", "`N`"), ("V m/min,F,Amm,Y N", ""), ("V,F,A,Y±4.1", "±"), ("V,F,A,(Y +/- 4) N", "±")]
    {
        gives_the_law(format!("v,f,ap,Fc\n{}", body(form)), words);
    }
    gives_the_law(format!("v;f;ap;Fc\n{}", body("V;F;A;Y ± 4.5").replace('.', ",")), "±");
    gives_the_law(format!("v f ap Fc\n{}", body("V F A Y ± 4")), "±");
    gives_the_law(format!("v,f,ap,Fc ± SD\n{}", body("V,F,A,Y (4.1)")), "±");
    gives_the_law(CLEAN.replace("277.3", "277.3N"), "`N`");
    fit(CLEAN.replace("1512.4", "1.5124 kN"), "-y Fc -x v,f,ap").fails(1, &["line 7", "has a unit"]);
}
