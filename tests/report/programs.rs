//! Each export in the program that it is for, against `cutfit predict`, for every kind of law and with hostile names.

use serde_json::{Value, json};

use crate::common::Lab;
use crate::{FITS, GROUPS, agree, expected, five, hostile, program};

/// The known numbers in a program's output.
fn numbers(text: &str) -> Vec<f64> {
    text.split_whitespace().map(|word| word.parse::<f64>().unwrap()).filter(|number| !number.is_nan()).collect()
}

fn arguments(prediction: &Value) -> String {
    prediction["at"].as_object().unwrap().values().map(Value::to_string).collect::<Vec<_>>().join(", ")
}

/// A coefficient file may have been edited, so it can hold names that no table gives.
fn with_edited_names(lab: &Lab) -> &Lab {
    let mut law: Value = serde_json::from_str(&lab.read("out/grouped.json")).unwrap();
    law["factors"][0]["name"] = json!("one\r\ntwo\u{0}\u{2028}\u{202e} \\\n*/ %{ {\n}");
    law["factors"][1]["unit"] = json!("*\\\n/ ]] \\end{table}");
    law["groups"][0]["name"] = json!("a\n'b");
    law["source"]["file"] = json!("coding: ascii\n@DATA@\n");
    lab.write("out/edited.json", law.to_string())
}

#[test]
#[ignore = "needs python3"]
fn python_matches_predict() {
    let lab = hostile();
    for fit in FITS {
        let expected = expected(&lab, fit);
        lab.run(&format!("export out/{fit}.json --to python -o {fit}.py")).ok();
        lab.write("at.json", json!([expected["group"], expected["at"]]).to_string());
        let script = format!(
            "import json, {fit} as law\ngroup, at = json.load(open('at.json', encoding='utf-8'))\n\
             print(law.predict(group, **at), *(law.intervals(group, **at) or {{}}).values())"
        );
        agree(&numbers(&program(&lab, "python3", &["-S", "-W", "error", "-c", &script])), &five(&expected));
    }
    with_edited_names(&lab).run("export out/edited.json -o edited.py").ok();
    let script = "import json, edited\nlaw = json.load(open('out/edited.json', encoding='utf-8'))\n\
                  print(list(edited.FACTORS) == [factor['name'] for factor in law['factors']])";
    assert_eq!(program(&lab, "python3", &["-W", "error", "-c", script]).trim(), "True");
}

#[test]
#[ignore = "needs python3"]
fn python_takes_keywords_and_refuses_slips() {
    let lab = Lab::new();
    lab.write("runs.csv", "fluid,µ,F\ndry,1,2\ndry,4,4\nwet,1,1\nwet,4,2\n")
        .run("fit runs.csv -y F -x µ --by fluid -o law.json")
        .ok();
    lab.run("export law.json -o law.py").ok();
    lab.write(
        "check.py",
        "import law\nprint(round(law.predict(µ=2.25, group='wet'), 9))\n\
         for given in [{'µ': 2}, {'group': 'dry'}, {'µ': -2, 'group': 'dry'}, {'µ': 2, 'x': 1, 'group': 'dry'}, {'µ': 9, 'group': 'dry'}]:\n  \
         try: law.predict(**given)\n  except Exception as error: print(type(error).__name__)\n",
    );
    let said = program(&lab, "python3", &["-W", "error", "check.py"]);
    assert_eq!(
        said.split_whitespace().collect::<Vec<_>>(),
        ["1.5", "ValueError", "TypeError", "ValueError", "TypeError", "UserWarning"]
    );
}

#[test]
#[ignore = "needs cc"]
fn c_matches_predict() {
    let lab = hostile();
    with_edited_names(&lab).run("export out/edited.json -o other.h --name other").ok();
    for fit in FITS {
        let expected = expected(&lab, fit);
        lab.run(&format!("export out/{fit}.json --to c -o law.h")).ok();
        let (factors, group) = (arguments(&expected), if fit == "grouped" { ", cutfit_group3_wet" } else { "" });
        let ends = if fit == "exact" { String::new() } else { format!("cutfit_intervals({factors}{group}, ends);") };
        lab.write(
            "main.c",
            format!(
                "#include <stdio.h>\n#include \"law.h\"\n#include \"other.h\"\nint main(void) {{\n\
                 double ends[4] = {{NAN, NAN, NAN, NAN}};\n{ends}\nprintf(\"%.17g\\n\", cutfit_predict({factors}{group}));\n\
                 for (int i = 0; i < 4; i++) printf(\"%.17g\\n\", ends[i]);\n\
                 return !cutfit_is_tested({factors}) || cutfit_is_tested(9 * {factors}) || !isnan(cutfit_predict(-{factors}{group}));\n}}\n"
            ),
        );
        program(&lab, "cc", &["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", "main.c", "-o", "main", "-lm"]);
        agree(&numbers(&program(&lab, &lab.path("main").display().to_string(), &[])), &five(&expected));
    }
}

#[test]
#[ignore = "needs cc"]
fn c_headers_can_be_included_together_and_none_is_skipped_in_silence() {
    let lab = Lab::new();
    for (file, constant) in [("torque.h", 2), ("force.h", 3), ("heat.h", 5), ("other/force.h", 7)] {
        lab.args(&["export", &format!("y = {constant} * x^1"), "-o", file]).ok();
    }
    let compiles = |headers: &[&str], value: &str| {
        let includes: String = headers.iter().map(|name| format!("#include \"{name}.h\"\n")).collect();
        lab.write("main.c", format!("{includes}int main(void) {{ return (int)({value}); }}\n"));
        let mut cc = std::process::Command::new("cc");
        cc.args(["-std=c99", "-Wall", "-pedantic", "-Werror", "main.c", "-o", "main", "-lm"]).current_dir(lab.path(""));
        let built = cc.output().unwrap().status.success();
        built.then(|| std::process::Command::new(lab.path("main")).status().unwrap().code().unwrap())
    };
    let all = "cutfit_torque_predict(1) * cutfit_force_predict(1) * cutfit_heat_predict(1)";
    assert_eq!(compiles(&["torque", "force", "heat", "torque"], all), Some(30));
    assert_eq!(compiles(&["force", "force"], "cutfit_predict(1)"), Some(3));
    assert_eq!(compiles(&["torque", "force"], "cutfit_predict(1)"), None);
    assert_eq!(compiles(&["force", "other/force"], "0"), None);
}

#[test]
#[ignore = "needs octave"]
fn octave_matches_predict() {
    let lab = hostile();
    with_edited_names(&lab).run("export out/edited.json -o law_edited.m").ok();
    for fit in FITS.into_iter().chain(["edited"]) {
        let expected = expected(&lab, if fit == "edited" { "grouped" } else { fit });
        lab.run(&format!("export out/{fit}.json -o law_{fit}.m")).ok();
        let group = if expected["group"].is_null() { String::new() } else { format!(", '{}'", GROUPS[2]) };
        // The first factor is an array, and the others are single numbers.
        let call = format!("[a, b, c, d, e] = law_{fit}([1 1; 1 1] * {}{group});", arguments(&expected));
        lab.write("check.m", format!("{call}\nprintf('%.17g\\n', a(4), b(4), c(4), d(4), e(4));\n"));
        agree(&numbers(&program(&lab, "octave", &["--no-gui", "--norc", "--quiet", "check.m"])), &five(&expected));
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn latex_compiles() {
    let lab = hostile();
    let letters: String = (' '..='ӿ').chain('‐'..='‧').collect();
    let mut law: Value = serde_json::from_str(&with_edited_names(&lab).read("out/edited.json")).unwrap();
    law["factors"][2]["name"] = json!(letters);
    lab.write("out/edited.json", law.to_string());
    let input = |fit: &str| {
        lab.run(&format!("export out/{fit}.json -o {fit}.tex")).ok();
        format!("\\input{{{fit}}}\\clearpage\n")
    };
    let inputs: String = FITS.into_iter().chain(["edited"]).map(input).collect();
    lab.write("paper.tex", format!("\\documentclass{{article}}\n\\begin{{document}}\n{inputs}\\end{{document}}\n"));
    let log =
        program(&lab, "pdflatex", &["-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "paper.tex"]);
    assert!(log.contains("Output written"), "{log}");
}
