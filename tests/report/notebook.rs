use std::path::Path;

use crate::common::{Lab, project};
use crate::svg_texts;

fn count_files(folder: &Path) -> usize {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let visible = paths.filter(|path| !path.file_name().unwrap().to_string_lossy().starts_with('.'));
    // The Python package's tests run the notebook.
    let visible = visible.filter(|path| path.extension().is_none_or(|it| it != "ipynb"));
    visible.map(|path| if path.is_dir() { count_files(&path) } else { 1 }).sum()
}

#[test]
fn the_committed_pages_are_fresh() {
    const REMEDY: &str = "run `cargo run -- reproduce --out notebooks-output`";
    let lab = Lab::new();
    let written = lab.json("reproduce --out pages");
    let names: Vec<&str> = written["files"].as_array().unwrap().iter().map(|name| name.as_str().unwrap()).collect();
    for name in &names {
        let fresh = lab.read(&format!("pages/{name}"));
        let committed = std::fs::read_to_string(project(&format!("notebooks-output/{name}"))).unwrap_or_default();
        assert!(fresh == committed, "notebooks-output/{name} is stale: {REMEDY}");
        assert!(!name.ends_with(".svg") || svg_texts(&fresh).trim().len() > 20);
    }
    assert_eq!(count_files(Path::new(&project("notebooks-output"))), names.len(), "delete the pages, and {REMEDY}");
}

/// Values from statsmodels, SciPy and CVXPY, each in its row with the printed one.
#[test]
fn the_pages_set_our_values_beside_the_printed_ones() {
    let pages: [(&str, &[&str]); 2] = [
        (
            "boring-torque",
            &[
                "| 0.30653 | 1.1103 | 0.4013 | 0.8538 | 0.0547 |",
                "| 100612 | -2.886",
                "| 17.50 | **16.93** |",
                "F is 43.12",
            ],
        ),
        (
            "x18h9t-turning",
            &[
                "| 5.214 | **5.2142** | 5.397 | **5.3965** |",
                "| 49.30 | 0.8846 | 156.9 |",
                "| 73.51 | 0.8777 | 234.0 |",
                "| 1.483 |",
            ],
        ),
    ];
    for (folder, pieces) in pages {
        let page = std::fs::read_to_string(project(&format!("notebooks-output/{folder}/README.md"))).unwrap();
        pieces.iter().for_each(|piece| assert!(page.contains(piece), "no `{piece}` in {folder}"));
    }
}
