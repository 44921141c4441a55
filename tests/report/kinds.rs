//! The exports of milling coefficients, and of laws that are more than a power law, each in its own program.

use serde_json::Value;

use crate::common::{Lab, project};
use crate::{five, program, scatter};

/// Each law's name, and its options.
const LAWS: [(&str, &str); 6] = [
    ("worn", "-x f,ap --linear VB"),
    ("blocked", "-x f,ap --block insert --by fluid --linear VB"),
    ("calibrated", "-x f,ap --method direct --uncertainty F=3% --linear VB"),
    ("curved", "-x f,ap --method curved --linear VB --by fluid --uncertainty F=1%"),
    ("held", "-x f,ap --method curved --linear VB --fix ap=1 --rows 1-23"),
    ("kienzle", "--law kienzle --approach-angle 75 --linear VB --by fluid"),
];
const LOADS: [&str; 5] = ["mean_Fx", "mean_Fy", "mean_Fz", "mean_torque", "mean_power"];

/// A folder with those laws, each as NAME.json, and with milling.json.
fn fitted() -> Lab {
    let row = |at: usize| {
        let (f, ap, wear) = (0.08 * 1.4_f64.powi(at as i32 % 5), 1.0 + (at % 3) as f64, 0.1 * (at % 4) as f64);
        let log = 0.5 * wear + 0.2 * (f / 0.15).ln().powi(2) + 0.03 * scatter(at) + 0.08 * scatter(100 + at / 4);
        format!(
            "{f},{ap},{wear},{},{},{}\n",
            at / 4,
            ["dry", "wet"][at / 2 % 2],
            1800.0 * ap * f.powf(0.75) * log.exp()
        )
    };
    let lab = Lab::new();
    lab.write("runs.csv", format!("f,ap,VB,insert,fluid,F [N]\n{}", (0..24).map(row).collect::<String>()));
    LAWS.iter().for_each(|(name, options)| drop(lab.run(&format!("fit runs.csv -y F {options} -o {name}.json")).ok()));
    lab.write("milling.json", std::fs::read(project("tests/milling/released/1/slots-and-shoulders.json")).unwrap());
    lab
}

/// Exports each law to NAME_law.ENDING. `run` gets that stem and whether it has groups, and gives the five numbers at
/// f 0.2, ap 1.5 and VB 0, in the wet.
fn each_law(lab: &Lab, ending: &str, run: impl Fn(&str, bool) -> String) {
    for (name, options) in LAWS {
        let group = if options.contains("--by") { "--group wet" } else { "" };
        let expected =
            five(&lab.json(&format!("predict {name}.json --at f=0.2,ap=1.5,VB=0 {group}"))["predictions"][0]);
        lab.run(&format!("export {name}.json -o {name}_law.{ending}")).ok();
        agree(name, &run(&format!("{name}_law"), !group.is_empty()), &expected);
    }
    lab.run(&format!("export curved.json --group wet -o wet_law.{ending}")).ok();
    let expected = lab.json("predict curved.json --at f=0.2,ap=1.5,VB=0 --group wet");
    agree("one group", &run("wet_law", false), &five(&expected["predictions"][0]));
}

/// The five numbers of each load at D 20, z 4, ap 3, ae 7, fz 0.1 and n 5000, and then Ktc and Kre in SI.
fn loads(lab: &Lab, direction: &str) -> Vec<f64> {
    let found =
        lab.json(&format!("predict milling.json --at D=20,z=4,ap=3,ae=7,fz=0.1,n=5000 --direction {direction}"));
    let file: Value = serde_json::from_str(&lab.read("milling.json")).unwrap();
    let si = [("Ktc", 1e6), ("Kre", 1e3)].map(|(name, by)| by * file["coefficients"][name]["value"].as_f64().unwrap());
    LOADS.iter().flat_map(|load| five(&found["predictions"][0][load])).chain(si).collect()
}

/// The wet group's kc1.1 in N/m², and mc.
fn pair(lab: &Lab) -> [f64; 2] {
    let file: Value = serde_json::from_str(&lab.read("kienzle.json")).unwrap();
    [
        1e6 * file["kienzle"]["groups"]["wet"]["value"].as_f64().unwrap(),
        file["kienzle"]["mc"]["value"].as_f64().unwrap(),
    ]
}

#[track_caller]
fn agree(name: &str, printed: &str, expected: &[f64]) {
    let found = Vec::from_iter(printed.split_whitespace().map(|word| word.parse::<f64>().unwrap()));
    let is_near = found.iter().zip(expected).all(|(found, expected)| (found / expected - 1.0).abs() < 1e-7);
    assert!(is_near && found.len() == expected.len(), "{name}: {found:?} is not {expected:?}");
}

#[test]
#[ignore = "needs python3"]
fn python_takes_every_kind() {
    let lab = fitted();
    let python = |script: String| program(&lab, "python3", &["-S", "-W", "error", "-c", &script]);
    each_law(&lab, "py", |stem, grouped| {
        let at = format!("f=0.2, ap=1.5, VB=0{}", if grouped { ", group='wet'" } else { "" });
        python(format!("import {stem} as law\nprint(law.predict({at}), *law.intervals({at}).values())"))
    });
    agree(
        "pair",
        &python("from kienzle_law import KIENZLE as k\nprint(k['wet']['kc11_si'], k['wet']['mc'])".into()),
        &pair(&lab),
    );
    lab.run("export milling.json -o mill.py").ok();
    for direction in ["up", "down"] {
        let script = format!(
            "import mill\nat = dict(D=20, z=4, ap=3, ae=7, fz=0.1, n=5000, direction='{direction}')\n\
             for name, value in mill.predict(**at).items(): print(value, *mill.intervals(**at)[name].values())\n\
             print(mill.SI['Ktc'], mill.SI['Kre'])"
        );
        agree(direction, &python(script), &loads(&lab, direction));
    }
}

#[test]
#[ignore = "needs cc"]
fn c_takes_every_kind() {
    let lab = fitted();
    let c = |header: &str, body: String| {
        let show = "#define SHOW(it) printf(\"%.17g\\n\", it)\n#define ENDS for (int i = 0; i < 4; i++) SHOW(ends[i])";
        lab.write(
            "main.c",
            format!("#include <stdio.h>\n#include \"{header}.h\"\n{show}\nint main(void) {{\n{body}\nreturn 0;\n}}\n"),
        );
        program(&lab, "cc", &["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", "main.c", "-o", "main", "-lm"]);
        program(&lab, &lab.path("main").display().to_string(), &[])
    };
    each_law(&lab, "h", |stem, grouped| {
        let at = format!("0.2, 1.5, 0{}", if grouped { ", cutfit_group2_wet" } else { "" });
        c(stem, format!("double ends[4];\nSHOW(cutfit_predict({at}));\ncutfit_intervals({at}, ends);\nENDS;"))
    });
    agree(
        "pair",
        &c("kienzle_law", "SHOW(cutfit_group2_wet_kc11_si); SHOW(cutfit_group2_wet_mc);".into()),
        &pair(&lab),
    );
    lab.run("export milling.json -o mill.h --name mill").ok();
    for direction in ["up", "down"] {
        let body = format!(
            "double ends[4];\nfor (int load = mill_Fx; load <= mill_power; load++) {{\n\
             SHOW(mill_predict((enum mill_load)load, 20, 4, 3, 7, 0.1, 5000, mill_{direction}, ends));\nENDS;\n}}\n\
             SHOW(mill_Ktc_si); SHOW(mill_Kre_si);\nif (!isnan(mill_predict(mill_Fx, 20, 4, 3, 21, 0.1, 0, mill_up, 0))) return 1;"
        );
        agree(direction, &c("mill", body), &loads(&lab, direction));
    }
}

#[test]
#[ignore = "needs octave"]
fn octave_takes_every_kind() {
    let lab = fitted();
    let octave = |script: String, printed: &str| {
        lab.write("check.m", format!("{script}\nprintf('%.17g\\n', {printed});\n"));
        program(&lab, "octave-cli", &["--norc", "--quiet", "check.m"])
    };
    each_law(&lab, "m", |stem, grouped| {
        let call =
            format!("[a, b, c, d, e] = {stem}([0.1 0.1; 0.1 0.2], 1.5, 0{});", if grouped { ", 'wet'" } else { "" });
        octave(call, "a(4), b(4), c(4), d(4), e(4)")
    });
    agree("pair", &octave("k = kienzle_law();".into(), "k.kc11_si(2), k.mc(2)"), &pair(&lab));
    lab.run("export milling.json -o mill.m").ok();
    for direction in ["up", "down"] {
        let call = format!("k = mill(); [a, b, c, d, e] = mill(20, 4, 3, [20 7], 0.1, 5000, '{direction}');");
        let printed = octave(call, "[a(2, :); b(2, :); c(2, :); d(2, :); e(2, :)], k.Ktc_si, k.Kre_si");
        agree(direction, &printed, &loads(&lab, direction));
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn latex_takes_every_kind() {
    let lab = fitted();
    let inputs = ["worn", "blocked", "kienzle", "milling"].map(|name| {
        lab.run(&format!("export {name}.json -o {name}.tex")).ok();
        format!("\\input{{{name}}}\\clearpage\n")
    });
    lab.write(
        "paper.tex",
        format!("\\documentclass{{article}}\n\\begin{{document}}\n{}\\end{{document}}\n", inputs.concat()),
    );
    let log =
        program(&lab, "pdflatex", &["-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "paper.tex"]);
    assert!(log.contains("Output written") && lab.read("worn.tex").contains("e^{"), "{log}");
}

#[test]
fn tables_hold_every_term_or_refuse() {
    let lab = fitted();
    let text = lab.run("export kienzle.json --to csv").ok().stdout;
    assert!(
        text.contains("linear term,VB") && text.contains(&format!("kc11_si,N/m²,wet,{:?}", pair(&lab)[0])),
        "{text}"
    );
    assert!(
        lab.run("export milling.json --to csv")
            .ok()
            .stdout
            .contains(&format!("Ktc_si,N/m²,,{:?}", loads(&lab, "up")[25]))
    );
    for name in ["worn", "blocked", "milling", "milling"] {
        lab.run(&format!("export {name}.json -o {name}.xlsx")).ok();
    }
    for format in ["csv", "xlsx", "latex"] {
        lab.run(&format!("export curved.json --to {format} -o out")).fails(1, &["curved law"]);
    }
    lab.run("export worn.json --to freecad").fails(1, &["--law kienzle"]);
    lab.run("export kienzle.json --to freecad --group wet").fails(1, &["linear term `VB`"]);
}

/// A study of exact runs with kc1.1 1609.5 and mc 0.136, whose optimum is at 150 m/min, run into `out`.
fn study() -> Lab {
    let rows = [0.1, 0.2, 0.3_f64].map(|h| format!("{h},2,{}\n", 1609.5 * 2.0 * h.powf(0.864)));
    let lab = Lab::new();
    lab.write("runs 'a'' #1.csv", format!("h,b,Fc\n{}", rows.concat()));
    let job = "fixed = { D = 50, ap = 2 }\nrange = { v = [50, 150], f = [0.1, 0.3] }\nlimit = [{ model = 'kienzle', max = 900 }]";
    let fit = "[[fit]]\nlaw = 'kienzle'\nresponse = 'Fc'";
    lab.write("study.toml", format!("runs = \"runs 'a'' #1.csv\"\n{fit}\n[optimize]\n{job}")).run("run . -o out").ok();
    lab
}

#[test]
fn a_card_has_the_pair_and_the_studys_speed() {
    let lab = study();
    let card = lab.run("export out/kienzle.json --to freecad").ok().stdout;
    for line in [
        "UnitCuttingForce: '1609.5 N/mm^2'",
        "ChipThicknessExponent: 0.136",
        "SurfaceSpeedCarbide: '150 m/min'",
        "not corrected",
    ] {
        assert!(card.contains(line), "no `{line}` in {card}");
    }
    let other = lab
        .write("alone.json", lab.read("out/kienzle.json"))
        .run("export alone.json --to freecad --rake -6")
        .ok()
        .stdout;
    assert!(other.contains("'1518.4 N/mm^2'") && !other.contains("SurfaceSpeed"), "{other}");
    assert_ne!(card.lines().nth(3), other.lines().nth(3));
}

#[test]
#[ignore = "needs freecadcmd"]
fn freecad_loads_the_card() {
    let lab = study();
    lab.run("export out/kienzle.json -o Material/measured.FCMat").ok();
    let script = "import Materials\nfor it in Materials.MaterialManager().Materials.values():\n  if it.Name == 'measured':\n    \
                  get = it.getPhysicalValue\n    print('FOUND', float(get('UnitCuttingForce').getValueAs('N/mm^2')), \
                  get('ChipThicknessExponent'), float(get('SurfaceSpeedCarbide').getValueAs('m/min')), flush=True)\n";
    let mut freecad = std::process::Command::new("freecadcmd");
    freecad.arg(lab.write("check.py", script).path("check.py")).env("FREECAD_USER_HOME", lab.path(""));
    let said = String::from_utf8(freecad.output().unwrap().stdout).unwrap();
    let found = said.lines().find_map(|line| line.strip_prefix("FOUND")).unwrap_or_else(|| panic!("{said}"));
    agree("card", found, &[1609.5, 0.136, 150.0]);
}
