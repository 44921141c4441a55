//! The manual says what the product does.

use crate::common::{Lab, project};

fn page(name: &str) -> String {
    std::fs::read_to_string(project(name)).unwrap()
}

/// The language and the text of each fenced block.
fn blocks(page: &str) -> Vec<(&str, &str)> {
    page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')).collect()
}

#[test]
fn the_tutorial_runs_as_written_and_finds_the_true_laws() {
    let (lab, study) = (Lab::new(), "synthetic-tutorial/study.toml");
    for (language, text) in blocks(&page("docs/tutorial.md")) {
        match language {
            "toml" => drop(lab.write(study, lab.read(study) + text)),
            // It runs until it is stopped, and has tests of its own.
            _ if text.starts_with("cutfit review") => {}
            _ => text.lines().for_each(|line| {
                assert!(!lab.run(line.strip_prefix("cutfit ").unwrap()).ok().stderr.contains("warning"), "{line}")
            }),
        }
    }
    let result = lab.json("run synthetic-tutorial");
    for (fit, exponents) in [("Fc", [-0.15, 0.75, 0.95]), ("Theta", [0.30, 0.17, 0.08])] {
        for (factor, truth) in result["fits"][fit]["factors"].as_array().unwrap().iter().zip(exponents) {
            assert!(factor["low"].as_f64() < Some(truth) && factor["high"].as_f64() > Some(truth), "{fit}: {factor}");
        }
    }
    assert_eq!([0, 1].map(|at| &result["optimum"]["limits"][at]["binding"]), [true, true]);
    assert!(lab.read("force.py").contains("def predict") && lab.path("run01.png").exists());
}

#[test]
fn every_warning_is_explained() {
    let (source, manual) = (page("src/warning.rs"), page("docs/warnings.md"));
    let codes: Vec<&str> = source.lines().filter_map(|line| line.split_once(" = \"")?.1.strip_suffix("\",")).collect();
    assert!(codes.len() >= 13);
    assert_eq!(codes.iter().filter(|code| !manual.contains(&format!("| `{code}` |"))).collect::<Vec<_>>(), [&""; 0]);
}

#[test]
fn the_manuals_job_is_a_sound_one() {
    let page = page("docs/optimize.md");
    let result = Lab::new()
        .write("job.toml", blocks(&page).iter().find(|(language, _)| *language == "toml").unwrap().1)
        .json("optimize job.toml");
    crate::common::near(&result["point"]["n"], 233.9868, 1e-4);
}

#[test]
fn every_link_leads_somewhere() {
    let pages = std::fs::read_dir(project("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|it| it == "md"));
    for path in pages.chain([project("README.md").into()]) {
        let text = std::fs::read_to_string(&path).unwrap();
        for link in text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
            .filter(|link| !link.starts_with("http"))
        {
            assert!(path.with_file_name(link).exists(), "{}: {link}", path.display());
        }
    }
}
