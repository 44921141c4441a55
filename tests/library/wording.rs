//! A message names an option as its reader would type it.

use cutfit::{ErrorKind, Law, Table};

use crate::common::{Lab, project};

#[test]
fn a_study_names_its_keys_and_the_command_its_flags() {
    let lab = Lab::new();
    lab.write("runs.csv", "f,ap,F\n0.1,2,5\n0.2,2,9\n0.3,2,4\n0.4,2,7\n");
    lab.run("fit runs.csv -y F -x f").fails(0, &["group with `--by`"]);
    lab.run("fit runs.csv -y F -x f,ap").fails(1, &["hold it with `--fix ap=VALUE`"]);
    let study = |factors: &str| format!("runs = 'runs.csv'\n[[fit]]\nresponse = 'F'\nfactors = {factors}");
    lab.write("study.toml", study("['f']")).run("run .").fails(0, &["fit `F`: ", "group with `by`"]);
    lab.write("study.toml", study("['f', 'ap']")).run("run .").fails(1, &["hold it with `fix`"]);
}

#[test]
fn an_error_says_its_kind() {
    let folder = project("src");
    assert_eq!(Law::load("no such law.json").unwrap_err().kind(), ErrorKind::NotFound);
    assert_eq!(Table::read(folder, &Default::default()).unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(Law::from_json("{}").unwrap_err().kind(), ErrorKind::Input);
}

/// Python and study files have no flags. Only the command, and the screens and pages that it prints, may spell one out.
#[test]
fn no_message_of_the_library_spells_out_a_flag() {
    let files = glob::glob(&format!("{}/**/*.rs", glob::Pattern::escape(&project("src")))).unwrap().flatten();
    let (mut read, mut found) = (0, Vec::new());
    for file in files {
        let is_in = |folder: &str| file.starts_with(project(&format!("src/{folder}")));
        if is_in("cli") || (is_in("output") && !is_in("output/export") && !is_in("output/file")) {
            continue;
        }
        let text = std::fs::read_to_string(&file).unwrap();
        let lines = text.lines().take_while(|line| *line != "mod tests {");
        let spells = |line: &&str| {
            !line.trim_start().starts_with("//")
                && line.split("`--").skip(1).any(|rest| rest.starts_with(|letter: char| letter.is_ascii_lowercase()))
        };
        found.extend(lines.filter(spells).map(|line| format!("{}: {line}", file.display())));
        read += 1;
    }
    assert!(read > 100 && found.is_empty(), "mark each as ⟨option⟩: {found:#?}");
}
