use crate::common::Lab;
use crate::{hostile, scatter, svg_texts};

fn section<'a>(page: &'a str, id: &str) -> &'a str {
    let (_, rest) = page.split_once(&format!("<section id=\"{id}\">")).unwrap_or_else(|| panic!("no section {id}"));
    rest.split_once("</section>").unwrap().0
}

fn pictures(html: &str) -> Vec<String> {
    html.split("<svg")
        .skip(1)
        .map(|rest| svg_texts(&format!("<svg{}</svg>", rest.split_once("</svg>").unwrap().0)))
        .collect()
}

#[track_caller]
fn holds(text: &str, pieces: &[&str]) {
    pieces.iter().for_each(|piece| assert!(text.contains(piece), "no `{piece}`"));
}

/// Synthetic logs of F = 100·f^0.7 in each channel. The log at `slip` is 30 % too high.
fn campaign(lab: &Lab, logs: usize, channels: usize, slip: usize) {
    let mut sheet = String::from("f,file\n");
    for log in 0..logs {
        let feed = 1.0 + (log % 10) as f64;
        let level = 100.0 * feed.powf(0.7) * if log == slip { 1.3 } else { 1.0 + 0.02 * scatter(log) };
        let mut text = format!("time [s]{}\n", (0..channels).map(|at| format!(",F{at} [N]")).collect::<String>());
        for row in 0..256 {
            let force = if (64..192).contains(&row) { level } else { 0.0 };
            let cell = |at: usize| format!(",{:.2}", force + 0.1 * level * scatter((log * 256 + row) * 8 + at));
            text += &format!("{}{}\n", row as f64 / 100.0, (0..channels).map(cell).collect::<String>());
        }
        lab.write(&format!("logs/cut-{log}.csv"), text);
        sheet += &format!("{feed},logs/cut-{log}.csv\n");
    }
    lab.write("runs.csv", sheet).write("study.toml", "runs = 'runs.csv'\n[[fit]]\nresponse = '*'\nfactors = ['f']\n");
}

/// The numbers are those of statsmodels and CVXPY for Vlase's seven runs.
#[test]
fn the_answer_comes_first_and_the_evidence_follows() {
    let lab = Lab::new();
    lab.run("example boring-torque").ok();
    lab.run("run boring-torque -o out").ok();
    let page = lab.read("out/report.html");
    let places = ["laws", "conditions", "calculator", "fits", "method", "inputs"]
        .map(|id| page.find(&format!("<section id=\"{id}\">")).unwrap());
    assert!(places.is_sorted());
    holds(section(&page, "laws"), &["0.31359", "<sup>1.0945</sup>", "0.9685 to 1.2206"]);
    holds(
        section(&page, "conditions"),
        &["<b>355</b>", "<b>0.2521</b>", "torque, no margin", "tested ranges", "n [rev/min]"],
    );
    let charts = pictures(section(&page, "fits"));
    assert_eq!(charts.len(), 2 + 5 + 4);
    holds(&charts.concat(), &["measured M [N·m]", "Residuals against run order", "Exponents", "f [mm/rev]"]);
    holds(section(&page, "method"), &["7 runs", "2 degrees of freedom", "95 % confidence"]);
    let hash = lab.json("fit boring-torque/runs.csv --law torque")["source"]["sha256"].as_str().unwrap().to_string();
    holds(section(&page, "inputs"), &[&hash, "max = 24"]);
}

#[test]
fn the_same_inputs_give_the_same_bytes_in_any_folder_on_any_number_of_threads() {
    let pages = ["1", "3"].map(|threads| {
        let lab = Lab::new();
        campaign(&lab, 12, 2, 0);
        // What is said of a log that is skipped must not name the folder either.
        lab.write("logs/cut-3.csv", "time [s],F0 [N]\n0,1\n0.1,oops\n0.2,3\n");
        std::fs::remove_file(lab.path("logs/cut-4.csv")).unwrap();
        lab.args(&["run", &lab.path("").display().to_string(), "--skip-bad", "--threads", threads]).ok();
        lab.read("results/report.html")
    });
    let differing = pages[0].lines().zip(pages[1].lines()).find(|(a, b)| a != b);
    assert_eq!(differing, None);
    holds(section(&pages[0], "warnings"), &["logs/cut-4.csv"]);
}

#[test]
fn two_hundred_logs_are_all_drawn_in_under_ten_megabytes() {
    let lab = Lab::new();
    campaign(&lab, 200, 6, 0);
    lab.run("run .").ok();
    let page = lab.read("results/report.html");
    assert!(page.len() < 10_000_000, "{}", page.len());
    let logs = section(&page, "logs");
    assert!((0..200).all(|log| logs.contains(&format!("logs/cut-{log}.csv"))));
    holds(logs, &["At most 5 channels"]);
}

#[test]
fn of_too_many_logs_the_worst_are_drawn() {
    let lab = Lab::new();
    campaign(&lab, 300, 1, 287);
    lab.run("run .").ok();
    let page = lab.read("results/report.html");
    let logs = section(&page, "logs");
    holds(logs, &["250 of 300 logs"]);
    assert_eq!(pictures(logs).len(), 250);
    let first_unwarned = logs.split("<figure class=\"\">").nth(1).unwrap();
    holds(first_unwarned, &["logs/cut-287.csv"]);
}

#[test]
fn a_log_with_many_cuts_is_drawn_wide_with_its_unused_cuts_in_grey() {
    let row = |at: usize| {
        let force = if at % 200 < 100 { 0.0 } else { 100.0 + 20.0 * (at / 200) as f64 };
        format!("{},{}\n", at as f64 / 100.0, force + scatter(at))
    };
    let lab = Lab::new();
    lab.write("all.csv", format!("time [s],Fz [N]\n{}", (0..1700).map(row).collect::<String>()));
    lab.write("runs.csv", "f,file,cut\n1,all.csv,2\n2,all.csv,5\n3,all.csv,8\n");
    lab.write("study.toml", "runs = 'runs.csv'\n[[fit]]\nresponse = 'Fz'\nfactors = ['f']\n").run("run .").ok();
    let page = lab.read("results/report.html");
    let logs = section(&page, "logs");
    holds(logs, &["class=\"long", "rows 1, 2 and 3", "Fz: 3 cuts"]);
    assert_eq!((logs.matches("fill=\"#009E73\"").count(), logs.matches("fill=\"#777777\"").count()), (3, 5));
}

#[test]
fn a_long_table_gives_a_small_report_that_keeps_its_worst_run() {
    let row = |run: usize| {
        let feed = 2.0 + scatter(run);
        format!("{feed},{}\n", feed.powf(0.7) * if run == 12_344 { 3.0 } else { 1.0 + 0.1 * scatter(run + 1_000_000) })
    };
    let lab = Lab::new();
    lab.write("runs.csv", format!("f,F\n{}", (0..20_000).map(row).collect::<String>()));
    lab.write("study.toml", "runs = 'runs.csv'\n[[fit]]\nresponse = 'F'\nfactors = ['f']\n").run("run .").ok();
    let page = lab.read("results/report.html");
    assert!(page.len() < 400_000, "{}", page.len());
    holds(section(&page, "fits"), &["Of 20000 runs", "row 12345"]);
}

#[test]
fn names_stay_text_and_nothing_is_fetched() {
    let page = hostile().read("out/report.html");
    assert_eq!((page.matches("<script").count(), page.matches("</script").count()), (2, 2));
    assert!(!page.contains("<b>Θ") && !page.contains("<dry>"));
    holds(&page, &["&lt;/script&gt;&lt;b&gt;", "&lt;dry&gt;"]);
    assert!(pictures(&page).len() > 40);
    assert!(
        !page.replace("http://www.w3.org/2000/svg", "").contains("://")
            && !page.contains(" src=")
            && !page.contains("url(")
    );
}

#[test]
fn an_infeasible_study_still_has_a_report_that_names_the_clash() {
    let lab = Lab::new();
    lab.run("example boring-torque").ok();
    lab.write("boring-torque/study.toml", lab.read("boring-torque/study.toml").replace("max = 24", "max = 5"));
    assert_eq!(lab.run("run boring-torque -o out").code, 3);
    let page = lab.read("out/report.html");
    holds(section(&page, "conditions"), &["No conditions keep every limit", "f min", "No feasible point"]);
}

#[test]
fn groups_get_a_chart_of_their_ratios_whether_fitted_together_or_apart() {
    let row = |run: usize| {
        let (speed, (fluid, constant)) = (20.0 + 10.0 * (run / 2) as f64, [("dry", 53.5), ("wet", 31.0)][run % 2]);
        format!("{fluid},{speed},{}\n", constant * f64::powf(speed, 0.7) * (1.0 + 0.02 * scatter(run)))
    };
    let lab = Lab::new();
    lab.write("runs.csv", format!("fluid,v [m/min],Theta [°C]\n{}", (0..12).map(row).collect::<String>()));
    for separate in [false, true] {
        let fit = format!("[[fit]]\nresponse = 'Theta'\nfactors = ['v']\nby = 'fluid'\nseparate = {separate}");
        lab.write("study.toml", format!("runs = 'runs.csv'\n{fit}")).run("run .").ok();
        let charts = pictures(section(&lab.read("results/report.html"), "fits"));
        holds(charts.last().unwrap(), &["K_o against v", "Theta over that of dry", "wet"]);
    }
}
