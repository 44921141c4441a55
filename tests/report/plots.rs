use crate::common::{Lab, project};
use crate::svg_texts;

#[track_caller]
fn shows(lab: &Lab, line: &str, code: i32, pieces: &[&str]) {
    assert_eq!(lab.run(&format!("{line} --plot plot.svg")).code, code);
    let texts = svg_texts(&lab.read("plot.svg"));
    pieces.iter().for_each(|piece| assert!(texts.contains(piece), "no `{piece}` in {}", texts.replace('\n', " ")));
}

#[test]
fn each_command_draws_its_result_with_units() {
    let lab = Lab::new();
    ["boring-torque", "x18h9t-turning", "synthetic-boring"]
        .iter()
        .for_each(|name| drop(lab.run(&format!("example {name}")).ok()));
    shows(
        &lab,
        "reduce synthetic-boring/logs/synthetic-torque-01.csv",
        0,
        &["Mz [N·m]", "time [s]", "steady window", "baseline"],
    );
    shows(
        &lab,
        "fit boring-torque/runs.csv --law torque",
        0,
        &["measured M [N·m]", "Residuals against ap", "95 % intervals"],
    );
    shows(&lab, "fit boring-torque/runs.csv --law torque --rows 1-5", 0, &["margins unknown"]);
    shows(&lab, "optimize x18h9t-turning/dry.toml", 0, &["n [rev/min]", "insert", "optimum: n = 157.8, f = 0.8777"]);
    shows(
        &lab,
        "optimize x18h9t-turning/fluids.toml --sweep ap=1:4:4",
        0,
        &["SDMu: Feasible region", "K_o", "K_Π", "ap [mm]"],
    );
}

#[test]
fn geared_infeasible_and_one_variable_jobs_are_drawn() {
    let lab = Lab::new();
    let limit = "limit = [{ name = 'heat', law = { C = 53.5, v = 0.71, f = 0.51 }, max = 800 }]";
    let jobs: [(&str, i32, &str); 4] = [
        ("fixed = { D = 100 }\nsteps = { n = [100, 200, 400], f = [0.1, 0.2, 0.4] }", 0, "allowed steps"),
        ("fixed = { D = 100 }\nrange = { n = [1000, 2000], f = [1, 2] }", 3, "heat (broken everywhere here)"),
        ("fixed = { D = 100, n = 200 }\nrange = { f = [0.1, 2] }", 0, "share of the limit used [%]"),
        ("fixed = { D = 100 }\nrange = { n = [10, 20], f = [0.1, 0.2], ap = [1, 2] }", 0, "at ap = 2"),
    ];
    for (job, code, piece) in jobs {
        shows(lab.write("job.toml", format!("{job}\n{limit}")), "optimize job.toml", code, &[piece]);
    }
}

#[test]
fn a_png_has_ink_on_it() {
    let lab = Lab::new();
    lab.args(&["optimize", &project("datasets/x18h9t-turning/dry.toml"), "--plot", "region.PNG"]).ok();
    let bytes = std::io::Cursor::new(std::fs::read(lab.path("region.PNG")).unwrap());
    let mut reader = png::Decoder::new(bytes).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut pixels).unwrap();
    let inked = pixels.iter().filter(|level| **level < 250).count();
    assert!((pixels.len() / 20..pixels.len() / 2).contains(&inked));
}

#[test]
fn a_bad_name_is_refused_before_anything_is_written() {
    let lab = Lab::new();
    std::fs::copy(project("datasets/boring-torque/runs.csv"), lab.path("runs.svg")).unwrap();
    lab.run("fit runs.svg --law torque -o law.json --plot fit.pdf").fails(2, &["SVG or PNG"]);
    lab.run("fit runs.svg --law torque -o law.json --plot runs.svg").fails(1, &["overwrite"]);
    lab.run("fit runs.svg --law torque -o same.svg --plot ./same.svg").fails(2, &["same file"]);
    assert!(!lab.path("law.json").exists() && !lab.path("same.svg").exists());
}
